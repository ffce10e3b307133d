/** Sent by each page as it loads, before its first frame. */
export const HELLO_CHANNEL = 'ftstudio:hello';
export const FRAME_CHANNEL = 'ftstudio:frame';
