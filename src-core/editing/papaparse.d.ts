// The part of Papa Parse that we use. Its published types would let Node's globals into src-core.
declare module 'papaparse' {
  export function parse(
    text: string,
    config: { delimiter: string; newline: string },
  ): { data: string[][]; errors: { row?: number }[] };
}
