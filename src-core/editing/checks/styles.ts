import { keyIn } from '../../values/cql/evaluate';
import { domainOf, unsupportedIn, type PropertyTypes } from '../../values/cql/functions';
import { parseFilter } from '../../values/cql/parse';
import { printOperand } from '../../values/cql/print';
import { FilterError } from '../../values/cql/tokens';
import { childrenOf, nodesOf, type Filter } from '../../values/cql/tree';
import type { Diagnostic } from '../../model/diagnostic';
import type { Pointer } from '../../model/pointer';
import type { Project } from '../../model/project';
import { resolveTypes } from '../../model/resolve';
import type { Rule, Style } from '../../model/style';
import { namesInStyle } from '../style-names';
import type { Ramp } from '../../model/symbolizer';
import { isNumeric } from '../../model/value-types';
import { error, fix, warning } from './finding';

const VALUES_OF = {
  number: 'a number',
  boolean: 'TRUE or FALSE',
  date: 'a date such as 2024-12-31',
  time: "a time such as '13:45:00'",
  datetime: 'a moment such as 2024-12-31T13:45:00',
};

export function badStyles(project: Project): Diagnostic[] {
  return resolveTypes(project).flatMap(({ style, properties, path }) => {
    if (!style) return [];
    const types = new Map(properties.map(({ name, type }) => [name, type]));
    const at = `${path}/style`;
    const sets = [style, ...(style.passes ?? [])];
    return [
      ...unsuitableProperties(style, at, types),
      ...sets.flatMap(({ rules = [] }, pass) =>
        rules.flatMap((rule, index) =>
          ruleFaults(rule, `${at}${pass > 0 ? `/passes/${pass - 1}` : ''}/rules/${index}`, types),
        ),
      ),
    ];
  });
}

function unsuitableProperties(style: Style, at: Pointer, types: PropertyTypes): Diagnostic[] {
  return namesInStyle(style, at).flatMap(({ name, path, needs, dependant }) => {
    const type = types.get(name);
    if (!type || !needs || (needs === 'number' ? isNumeric(type) : type === needs)) return [];
    const message = `The style needs a ${needs} here, and "${name}" is ${type}. Choose another property, or change its type.`;
    return warning('unsuitable-style-property', path, message, fix('Stop using it', dependant));
  });
}

function ruleFaults(rule: Rule, path: Pointer, types: PropertyTypes): Diagnostic[] {
  const { filter, minScale = 0, maxScale = Infinity, symbolizers } = rule;
  const found = filter === undefined ? [] : filterFaults(filter, `${path}/filter`, types);
  if (minScale >= maxScale) {
    const message = `This rule never draws: its minScale (${minScale}) is not below its maxScale (${maxScale}). Change one of them.`;
    const changes = [
      { path: `${path}/minScale`, value: maxScale },
      { path: `${path}/maxScale`, value: minScale },
    ];
    const fixes = minScale > maxScale ? [{ label: 'Swap them', changes }] : [];
    found.push(warning('bad-scale-range', `${path}/maxScale`, message, ...fixes));
  }
  symbolizers.forEach(({ colorRamp, sizeRamp }, index) => {
    const at = `${path}/symbolizers/${index}`;
    if (colorRamp) found.push(...rampFaults(colorRamp, 'color', `${at}/colorRamp`));
    if (sizeRamp) found.push(...rampFaults(sizeRamp, 'size', `${at}/sizeRamp`));
  });
  return found;
}

function filterFaults(text: string, path: Pointer, types: PropertyTypes): Diagnostic[] {
  let filter: Filter;
  try {
    filter = parseFilter(text);
  } catch (fault) {
    if (!(fault instanceof FilterError)) throw fault;
    return [error('bad-filter', path, `The filter cannot be read. ${fault.message}`)];
  }
  const found = mismatchesIn(filter, types).map((text) => warning('filter-mismatch', path, text));
  const functions = unsupportedIn(filter);
  if (functions.length > 0) {
    const message = `The preview cannot work out ${functions.join(', ')}. An SLD keeps the filter for the server.`;
    found.push({ code: 'filter-not-previewed', severity: 'info', path, message });
  }
  return found;
}

function mismatchesIn(filter: Filter, types: PropertyTypes): string[] {
  return nodesOf(filter).flatMap((node) => {
    if (node.kind !== 'compare' && node.kind !== 'between' && node.kind !== 'in') return [];
    const operands = childrenOf(node);
    const property = operands.find((one) => one.kind === 'property');
    const domain = property && domainOf(property, types);
    if (!domain || domain === 'text') return [];
    return operands.flatMap((one) =>
      one.kind === 'literal' && keyIn(domain, one.value) === undefined
        ? `"${property.name}" cannot be compared with ${printOperand(one)}. Write ${VALUES_OF[domain]}.`
        : [],
    );
  });
}

function rampFaults({ stops }: Ramp, key: 'color' | 'size', path: Pointer): Diagnostic[] {
  const blank = stops.findIndex((stop) => stop[key] === undefined);
  if (blank >= 0) {
    const message = `This stop of the ramp has no ${key}. Give it one.`;
    return [error('bad-ramp', `${path}/stops/${blank}`, message)];
  }
  if (stops.every((stop, index) => index === 0 || stop.value > stops[index - 1]!.value)) return [];
  const sorted = [...new Map(stops.map((stop) => [stop.value, stop])).values()].sort(
    (a, b) => a.value - b.value,
  );
  const fixes = sorted.length > 1 ? [fix('Sort the stops', `${path}/stops`, sorted)] : [];
  const message = 'The values of a ramp must rise from stop to stop. Change their order.';
  return [error('bad-ramp', `${path}/stops`, message, ...fixes)];
}
