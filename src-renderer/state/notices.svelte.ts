import { messageOf } from '../../src-core/model/diagnostic';

export interface Notice {
  id: number;
  kind: 'info' | 'warning' | 'error';
  message: string;
  undo?: () => void;
}

const INFO_SHOWN_MS = 4000;
const MOST_SHOWN = 3;

class Notices {
  list = $state.raw<Notice[]>([]);
  #nextId = 0;

  tell(message: string): void {
    const id = this.#add('info', message);
    setTimeout(() => this.dismiss(id), INFO_SHOWN_MS);
  }

  /** Errors stay until they are dismissed. */
  fail(error: unknown): void {
    this.#add('error', messageOf(error));
  }

  /** Stays until the next edit, after which Undo would take back something else. */
  offerUndo(message: string, undo: () => void): void {
    this.#add('warning', message, undo);
  }

  withdrawUndo(): void {
    if (this.list.some(({ undo }) => undo)) this.list = this.list.filter(({ undo }) => !undo);
  }

  dismiss(id: number): void {
    this.list = this.list.filter((notice) => notice.id !== id);
  }

  #add(kind: Notice['kind'], message: string, undo?: () => void): number {
    const id = this.#nextId++;
    const others = this.list.filter((notice) => notice.message !== message);
    this.list = [...others, { id, kind, message, undo }].slice(-MOST_SHOWN);
    return id;
  }
}

export const notices = new Notices();
