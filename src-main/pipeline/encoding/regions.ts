// The encodings that a language or a place speaks for, where the text alone leaves it open.
import type { Bounds } from '../../../src-core/geometry/bounds';
import { findCrs } from '../../crs/catalog';

interface Region {
  encodings: string[];
  languages: string;
  /** In degrees. The first region that holds a point counts. */
  bounds: Bounds;
}

const REGIONS: Region[] = [
  { encodings: ['EUC-KR'], languages: 'ko', bounds: [124, 33, 130.5, 43] },
  { encodings: ['Big5'], languages: 'zh-Hant', bounds: [119, 21.5, 122.5, 25.5] },
  { encodings: ['Shift_JIS', 'EUC-JP'], languages: 'ja', bounds: [128, 24, 147, 46] },
  { encodings: ['windows-874'], languages: 'th', bounds: [97, 5.5, 105, 20.5] },
  { encodings: ['GBK'], languages: 'zh', bounds: [78, 18, 128, 45] },
  { encodings: ['windows-1255'], languages: 'he', bounds: [34, 29.5, 35.9, 33.3] },
  { encodings: ['windows-1253'], languages: 'el', bounds: [20.5, 34.5, 26, 41.3] },
  { encodings: ['windows-1254'], languages: 'tr az', bounds: [26, 36, 45, 42] },
  { encodings: ['windows-1256'], languages: 'ar fa ur', bounds: [-13, 15, 63, 36] },
  { encodings: ['windows-1257'], languages: 'et lv lt', bounds: [21, 54, 28, 59.7] },
  {
    encodings: ['windows-1250', 'CP852'],
    languages: 'pl cs sk hu sl hr ro bs sq',
    bounds: [14.2, 44, 26.5, 54],
  },
  {
    encodings: ['windows-1251', 'CP866'],
    languages: 'ru uk be bg mk sr kk ky mn',
    bounds: [27.5, 42, 180, 80],
  },
];
/** A system for a wider area, such as a UTM zone from pole to equator, says nothing. */
const MOST_DEGREES_HIGH = 45;

export function regionalEncodings(crs: string | undefined): string[] {
  const [west = 0, south = -90, east = 0, north = 90] = (crs && findCrs(crs)?.bounds) || [];
  if (north - south <= MOST_DEGREES_HIGH) {
    const [x, y] = [(west + east) / 2, (south + north) / 2];
    const holds = ({ bounds }: Region): boolean =>
      x >= bounds[0] && x <= bounds[2] && y >= bounds[1] && y <= bounds[3];
    return REGIONS.find(holds)?.encodings ?? [];
  }
  const { language, script } = new Intl.Locale(
    Intl.DateTimeFormat().resolvedOptions().locale,
  ).maximize();
  const speaks = ({ languages }: Region): boolean =>
    languages.split(' ').some((one) => one === language || one === `${language}-${script}`);
  return REGIONS.find(speaks)?.encodings ?? [];
}
