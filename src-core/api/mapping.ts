// The jobs behind the Mapping view.
import type { Match } from '../data/match';
import type { ValueCount } from '../data/profile/report';
import type { FailingRows } from '../data/table/failing-rows';
import type { MappingPreview } from '../data/table/mapping-preview';
import type { Correction } from '../model/mapping';
import type { Scalar } from '../model/project';
import type { TypeInProject } from './jobs';

export interface MappingJobs {
  mappingPreview(input: TypeInProject): MappingPreview;
  /** The values of a field in the rows that the type picks, commonest first. */
  fieldValues(input: TypeInProject & { field: string }): ValueCount[];
  matchFields(input: TypeInProject): Match[];
  failingRows(input: TypeInProject & { offset: number; limit: number }): FailingRows;
  /** All corrections of the type, with this one. Without a value the cell is emptied. */
  correctCell(input: TypeInProject & { row: number; field: string; value?: Scalar }): Correction[];
}
