import type { DesktopBridge, StudioApi, WindowEvents } from '../../src-core/api/api';
import { openLink, type Channel } from '../../src-core/api/wire';

const bridge = (window as { ftstudio?: DesktopBridge<File> }).ftstudio;

/** Calls made before the connection is open wait for it. */
export function connect(events: WindowEvents, onLost: () => void): StudioApi {
  const channel = bridge ? desktopChannel(bridge) : socketChannel(lose);
  const link = openLink<StudioApi, WindowEvents>(events, channel);

  function lose(): void {
    onLost();
    link.$rejectPendingCalls(({ reject }) => reject(connectionLost()));
  }

  // The link's type drops the type parameter of runJob.
  return link as StudioApi;
}

/** Where a dropped file lies. A browser does not tell. */
export function pathOfFile(file: File): string | undefined {
  return bridge?.pathOf(file) || undefined;
}

function connectionLost(): Error {
  return new Error('FeatureType Studio is no longer running. Start it again to go on.');
}

function desktopChannel(desktop: DesktopBridge<File>): Channel {
  return {
    send: (frame) => desktop.post(frame),
    listen: (listener) => desktop.listen((frame) => listener(frame as Uint8Array)),
  };
}

function socketChannel(onClose: () => void): Channel {
  const socket = new WebSocket(new URL('socket', location.href).href.replace(/^http/, 'ws'));
  const waiting: Uint8Array<ArrayBuffer>[] = [];
  socket.binaryType = 'arraybuffer';
  socket.onopen = () => waiting.splice(0).forEach((frame) => socket.send(frame));
  socket.onclose = onClose;
  return {
    send(frame) {
      if (socket.readyState === WebSocket.CONNECTING) waiting.push(frame);
      else if (socket.readyState === WebSocket.OPEN) socket.send(frame);
      else throw connectionLost();
    },
    listen(listener) {
      socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => listener(new Uint8Array(data));
    },
  };
}
