import { safeStorage } from 'electron';
import type { Cipher } from '../../databases/connection/keychain';

const IS_LINUX = process.platform === 'linux';

// The synchronous methods are deprecated in Electron 45. Older versions have no others.
export const systemCipher: Cipher = {
  // Without a keyring, Linux "encrypts" with a key that everyone knows. Older Electron cannot tell.
  // Elsewhere there always is a keychain, and merely asking may make macOS prompt for access.
  isAvailable: () =>
    !IS_LINUX ||
    !['basic_text', 'unknown'].includes(safeStorage.getSelectedStorageBackend?.() ?? 'unknown'),

  async encrypt(text) {
    const bytes = (await safeStorage.encryptStringAsync?.(text)) ?? safeStorage.encryptString(text);
    // Chromium marks that well-known key with this prefix.
    if (IS_LINUX && bytes.toString('latin1', 0, 3) === 'v10') {
      throw new Error('the keyring is locked or not running.');
    }
    return bytes;
  },

  decrypt: async (bytes) =>
    (await safeStorage.decryptStringAsync?.(bytes))?.result ?? safeStorage.decryptString(bytes),
};
