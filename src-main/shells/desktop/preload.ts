import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { DesktopBridge } from '../../../src-core/api/api';
import { FRAME_CHANNEL, HELLO_CHANNEL } from './channels';

const bridge: DesktopBridge<File & { path?: string }> = {
  post: (frame) => ipcRenderer.send(FRAME_CHANNEL, frame),
  listen: (listener) => void ipcRenderer.on(FRAME_CHANNEL, (_event, frame) => listener(frame)),
  // webUtils came with Electron 29, and File.path went with 32.
  pathOf: (file) => (webUtils ? webUtils.getPathForFile(file) : (file.path ?? '')),
};

ipcRenderer.send(HELLO_CHANNEL);
contextBridge.exposeInMainWorld('ftstudio', bridge);
