const MOST_KEPT = 16;

/** The results last used. A store is opened for every page of a table, and a survey is slow. */
export class Kept<Result> {
  private readonly results = new Map<string, Result>();

  /** The key is all that the result depends on, the file's stamp included. */
  get(key: unknown[], make: () => Result): Result {
    const text = JSON.stringify(key);
    const result = this.results.get(text) ?? make();
    this.results.delete(text);
    this.results.set(text, result);
    if (result instanceof Promise) result.catch(() => this.results.delete(text));
    if (this.results.size > MOST_KEPT) this.results.delete(this.results.keys().next().value!);
    return result;
  }
}
