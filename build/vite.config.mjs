import { fileURLToPath } from 'node:url';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';

export default defineConfig({
  root: fileURLToPath(new URL('../src-renderer', import.meta.url)),
  base: './',
  logLevel: 'warn',
  plugins: [svelte({ configFile: false })],
  worker: { format: 'es' },
  build: {
    target: 'chrome114',
    outDir: '../dist/renderer',
    emptyOutDir: true,
    // The window lists the schema readers and never runs them.
    rolldownOptions: { external: ['libpg-query'] },
    reportCompressedSize: false,
    // Monaco is this large, and loads on demand.
    chunkSizeWarningLimit: 5000,
  },
});
