import type { JobHandler } from '../../src-core/api/jobs';
import { spatialFindings } from '../../src-core/data/check/spatial';
import { findingInWords } from '../../src-core/formats/report/examples';
import { emptyBounds, extendBounds } from '../../src-core/geometry/bounds';
import { buildGeometryColumn } from '../../src-core/geometry/builder';
import { geometryAt } from '../../src-core/geometry/column';
import { RELATIONS } from '../../src-core/model/spatial-rules';
import { horizontalOf, transformerBetween } from '../crs/transform';
import { withTypeData } from '../sources/type-data';

export const spatialPlace: JobHandler<'spatialPlace'> = (input, context) =>
  withTypeData(
    input,
    context,
    async (data) => {
      const { type } = data.reader;
      const findings = await spatialFindings(data, input.rule);
      const total = findings.length;
      if (total === 0) return undefined;
      const index = ((input.index % total) + total) % total;
      const { place, ...finding } = findings.at(index);
      const { spatial, of } = type.rules!.find((one) => one.spatial && one.name === input.rule)!;
      const found = {
        ...finding,
        index,
        total,
        caption: findingInWords(RELATIONS[spatial!].finding[0], finding, of),
      };

      const column = buildGeometryColumn([place]);
      const crs = horizontalOf(type.geometry!.geometry ?? {});
      const xy =
        crs.crs === 'EPSG:4326'
          ? column.xy
          : transformerBetween(crs, { crs: 'EPSG:4326' })?.convert(column).xy;
      if (!xy?.length || !xy.every(Number.isFinite)) return found;
      const bounds = emptyBounds();
      extendBounds(bounds, xy, 0, xy.length / 2);
      return { ...found, place: geometryAt({ ...column, xy }, 0)!, bounds };
    },
    undefined,
  );
