// Cuts a psql script into statements, so that its data and commands never reach the parser.

export interface Statement {
  text: string;
  line: number;
}

const TOKEN =
  /--[^\r\n]*|\/\*|[Ee]'|['";]|\$(?:[\p{L}_][\p{L}\d_]*)?\$|\\[^\r\n]*|[\p{L}_][\p{L}\d_$]*|\S/gu;
const COPY_FROM_SCRIPT = /^\\?COPY\b[^;]*\bFROM\s+stdin\b/i;

export function* statementsOf(source: string): Generator<Statement> {
  const script = source.replaceAll('\r\n', '\n');
  const tokens = new RegExp(TOKEN);
  let [line, counted, start] = [1, 0, -1];
  const statementTo = (end: number): Statement => {
    for (; counted < start; counted++) if (script[counted] === '\n') line++;
    const text = script.slice(start, end);
    start = -1;
    return { text, line };
  };
  const skipPast = (ending: string): void => {
    const at = script.indexOf(ending, tokens.lastIndex);
    tokens.lastIndex = at < 0 ? script.length : at + ending.length;
  };

  for (let match; (match = tokens.exec(script));) {
    const [token] = match;
    if (token.startsWith('--')) continue;
    if (token === '/*') tokens.lastIndex = endOfComment(script, tokens.lastIndex);
    else if (token === ';' || token.startsWith('\\')) {
      const statement = start < 0 ? undefined : statementTo(match.index);
      if (statement) yield statement;
      if (COPY_FROM_SCRIPT.test(statement?.text ?? token)) skipPast('\n\\.');
    } else {
      if (start < 0) start = match.index;
      if (/^e'$/i.test(token)) tokens.lastIndex = endOfEscapedText(script, tokens.lastIndex);
      else if (/^(?:['"]|\$.*\$)$/.test(token)) skipPast(token);
    }
  }
  if (start >= 0) yield statementTo(script.length);
}

/** Comments nest. */
function endOfComment(script: string, from: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  for (let depth = 1; depth > 0;) {
    const mark = marks.exec(script)?.[0];
    if (!mark) return script.length;
    depth += mark === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}

function endOfEscapedText(script: string, from: number): number {
  for (let at = from; at < script.length; at++) {
    if (script[at] === '\\' || script.startsWith("''", at)) at++;
    else if (script[at] === "'") return at + 1;
  }
  return script.length;
}
