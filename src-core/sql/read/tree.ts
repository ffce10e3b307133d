// PostgreSQL's own parser, and short ways into the tree that it returns.
import { hasSqlDetails, parse, type Node } from 'libpg-query';
import { messageOf } from '../../model/diagnostic';
import { InputError } from '../../util/input-error';

type Kind = Node extends infer One ? (One extends object ? keyof One : never) : never;
type NodeOf<K extends Kind> = Extract<Node, Record<K, unknown>>[K];

const MOST_DEPTH = 400;

export class SqlSyntaxError extends InputError {
  constructor(
    message: string,
    /** In characters from the start of the statement. */
    readonly position: number,
  ) {
    super(message);
  }
}

export async function parseStatement(sql: string): Promise<Node | undefined> {
  let statement: Node | undefined;
  try {
    statement = (await parse(sql)).stmts?.[0]?.stmt;
  } catch (error) {
    const position = (hasSqlDetails(error) && error.sqlDetails?.cursorPosition) || 0;
    throw new SqlSyntaxError(messageOf(error).slice(0, 200), position);
  }
  if (isDeeper(statement, MOST_DEPTH)) throw new SqlSyntaxError('it is nested too deeply', 0);
  return statement;
}

export async function parseExpression(sql: string): Promise<Node | undefined> {
  const [target] = as(await parseStatement(`SELECT ${sql}`), 'SelectStmt')?.targetList ?? [];
  return as(target, 'ResTarget')?.val;
}

export function as<K extends Kind>(node: Node | undefined, kind: K): NodeOf<K> | undefined {
  return (node as Partial<Record<K, NodeOf<K>>> | undefined)?.[kind];
}

export function namesIn(nodes: Node[] | undefined): string[] {
  return nodes?.map((node) => as(node, 'String')?.sval ?? '') ?? [];
}

export function withoutCasts(node: Node | undefined): Node | undefined {
  const cast = as(node, 'TypeCast');
  return cast ? withoutCasts(cast.arg) : node;
}

/** A literal as text, so that no digit is lost. */
export function constantOf(node: Node | undefined): string | undefined {
  const constant = as(withoutCasts(node), 'A_Const');
  if (constant?.ival) return String(constant.ival.ival ?? 0);
  if (constant?.boolval) return String(constant.boolval.boolval ?? false);
  return constant?.sval ? (constant.sval.sval ?? '') : constant?.fval?.fval;
}

/** The literals of (a, b), ARRAY[a, b] or '{a,b}'. */
export function constantsOf(node: Node | undefined): string[] | undefined {
  const bare = withoutCasts(node);
  const items = as(bare, 'List')?.items ?? as(bare, 'A_ArrayExpr')?.elements;
  const inBraces = /^\{([^{}]*)\}$/.exec(constantOf(bare) ?? '')?.[1];
  const values =
    items?.map(constantOf) ??
    (inBraces === undefined
      ? undefined
      : Array.from(inBraces.matchAll(/\s*(?:"((?:\\.|[^"\\])*)"|([^,]+))/g), ([, quoted, plain]) =>
          quoted === undefined ? plain!.trim() : quoted.replace(/\\(.)/g, '$1'),
        ));
  return values?.every((value) => value !== undefined) ? values : undefined;
}

/** A call, by the name of its function without the schema. */
export function callOf(node: Node | undefined): { name: string; args: Node[] } | undefined {
  const call = as(withoutCasts(node), 'FuncCall');
  return call && { name: namesIn(call.funcname).at(-1)!, args: call.args ?? [] };
}

function isDeeper(value: unknown, most: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return most === 0 || Object.values(value).some((member) => isDeeper(member, most - 1));
}
