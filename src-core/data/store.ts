import type { Diagnostic } from '../model/diagnostic';
import type { FeatureType, Project, Property, PropertyType, Source } from '../model/project';
import type { Batch } from './batch/batch';
import type { Bounds } from '../geometry/bounds';
import type { RowCondition, ServerSide } from './server';

/** The keys of a source that override what a store would work out itself. */
export type SourceOption = Exclude<keyof Source, 'path' | 'url' | 'connection' | 'layer'>;

/** A source with what its store may need to know of the feature type that reads it. */
export interface SourceOfType extends Source {
  readBy?: Pick<FeatureType, 'xml'> & { isFlat: boolean };
}

export interface GuessChoice {
  value: string;
  label: string;
  /** Some of the data as it reads with this choice. */
  sample?: string;
}

/** Something worked out about a source, with the reason. Setting `source[option]` overrides it. */
export interface Guess {
  option: SourceOption;
  label: string;
  /** Absent when it could not be told. */
  value?: string;
  /** The value for people, such as "Amersfoort / RD New". */
  valueLabel?: string;
  evidence: string;
  /** False when the user should have a look. */
  sure: boolean;
  choices?: GuessChoice[];
}

/** What a source declares about one layer. */
export interface LayerSchema extends Pick<
  FeatureType,
  | 'name'
  | 'title'
  | 'description'
  | 'primaryKey'
  | 'indexes'
  | 'extends'
  | 'foreignKeys'
  | 'readOnly'
  | 'rules'
  | 'style'
  | 'notKept'
> {
  /** Attributes and geometries in the source's order, with distinct names: the batch's columns. */
  properties: Property[];
  /** The code lists that properties name in propertyType. */
  propertyTypes?: PropertyType[];
  /** The type to import it as, where the source knows more than its fields say. */
  design?: { type: FeatureType; exports?: Project['exports'] };
  /** A database's own definition, which an import keeps even where rows do not fit it. */
  isFixed?: boolean;
  encoding?: string;
  guesses: Guess[];
  diagnostics: Diagnostic[];
}

export interface ReadQuery {
  /** Defaults to all columns. */
  columns?: string[];
  /** Only rows whose default geometry's box meets this one, in the layer's own CRS. */
  bbox?: Bounds;
  /** Only these rows, in ascending order. */
  rows?: ArrayLike<number>;
  /** Only the rows that this store's `server` has singled out. */
  where?: RowCondition;
  limit?: number;
  /** Told how far the read is, from 0 to 1. What it throws ends the read. */
  onProgress?: (fraction: number) => void;
  /** Told what the store had to repair or skip in the rows, once for each kind. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
}

/** One interface for files, databases and services. Bad input throws an InputError. */
export interface DataStore {
  /** Given where a server can do the work, which is then preferred to reading every row. */
  readonly server?: ServerSide;
  typeNames(): Promise<string[]>;
  schema(typeName: string): Promise<LayerSchema>;
  count(typeName: string): Promise<number>;
  bounds(typeName: string): Promise<Bounds | undefined>;
  /** A store may reuse its buffers: a batch holds until the next one is asked for. */
  read(typeName: string, query?: ReadQuery): AsyncIterable<Batch>;
  close(): Promise<void>;
}
