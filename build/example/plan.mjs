// The town's ground plan: water, streets, parks and districts.
import { facesOf, line, partsOf, point, polygon, trace, union } from './geometry.mjs';

/** Polar coordinates, bent so that no street is a true circle or a straight line. */
function place(radius, degrees) {
  const angle = (degrees * Math.PI) / 180;
  const bent = angle + 0.11 * Math.sin(radius / 130 + 2 * angle) * Math.min(1, radius / 250);
  const reach =
    radius * (1 + 0.07 * Math.sin(3 * angle + 0.6) + 0.04 * Math.cos(2 * angle + radius / 200));
  return [1.04 * reach * Math.cos(bent), 0.96 * reach * Math.sin(bent)];
}

const arcPoints = (radius, from, to) =>
  trace(from, to, Math.ceil((to - from) / 3), (degrees) => place(radius, degrees % 360));
const arc = (radius, from = 0, to = 360) => line(arcPoints(radius, from, to));
const disc = (radius) => polygon(arcPoints(radius, 0, 360).slice(0, -1));
// A little too long at both ends, so that it certainly crosses the streets it joins.
const spoke = (degrees, from, to) =>
  line(
    trace(from - 0.5, to + 0.5, Math.ceil((to - from) / 14), (radius) => place(radius, degrees)),
  );

const town = disc(590);
const riverAt = (x) => -175 + 0.2 * x + 62 * Math.sin(x / 150 - 1.9) + 10 * Math.sin(x / 61);
const bank = (side) => (x) => [x, riverAt(x) + side * (16 + 4 * Math.sin(x / 83 + side))];
const riverPoints = trace(-800, 800, 130, (x) => [x, riverAt(x)]);
const riverLine = line(riverPoints);
const river = polygon([...trace(-800, 800, 130, bank(1)), ...trace(800, -800, 130, bank(-1))]);
const valley = riverLine.buffer(46);
const [southQuay, northQuay] = partsOf(valley.getBoundary().intersection(disc(500.5))).sort(
  (a, b) => a.getCentroid().getY() - b.getCentroid().getY(),
);

const SIDE_STREET_NAMES = `Baker Cooper Weaver Tanner Chandler Mason Potter Glover Dyer Fletcher
  Alder Birch Hazel Rowan Willow Aspen Elder Holly Juniper Maple Heron Lapwing Plover Swift Wren
  Finch Linnet Curlew Teal Robin Clover Sorrel Yarrow Poppy Thistle Bramble Fern Sedge`.split(
  /\s+/,
);

const sideStreets = [
  arc(135, 317.7, 618.3),
  arc(290, 21, 141),
  arc(290, 141, 201),
  arc(500, 21, 81),
  arc(500, 81, 141),
  arc(500, 141, 201),
  arc(500, 201, 258),
  arc(500, 258, 318),
  arc(500, 318, 381),
  ...[51, 111, 171].map((degrees) => spoke(degrees, 135, 290)),
  ...[39, 63, 99, 123, 159, 180].map((degrees) => spoke(degrees, 290, 500)),
  ...[222, 240, 279, 297, 336].map((degrees) => spoke(degrees, 210, 500)),
  spoke(0, 210, 500),
]
  .flatMap((shape) => partsOf(shape.difference(valley.buffer(-0.5))))
  .filter((shape) => shape.getLength() > 60)
  .map((shape, index) => ({
    name: `${SIDE_STREET_NAMES[index]} ${['Lane', 'Street', 'Row', 'Way'][index % 4]}`,
    kind: 'local',
    shape,
  }));

const MAIN_STREETS = {
  'Mill Road': 21,
  'Church Street': 81,
  'Heath Road': 141,
  'Meadow Road': 201,
  'Bridge Street': 258,
  'Ferry Road': 318,
};

export const streets = [
  { name: 'Market Square', kind: 'main', shape: arc(54) },
  ...Object.entries(MAIN_STREETS)
    .filter(([name]) => name !== 'Meadow Road')
    .map(([name, degrees]) => ({ name, kind: 'main', shape: spoke(degrees, 54, 630) })),
  {
    name: 'Meadow Road',
    kind: 'main',
    shape: longest(spoke(201, 54, 630).difference(valley.buffer(-0.5))),
  },
  { name: 'Linden Ring', kind: 'ring', shape: arc(385) },
  {
    name: 'Old Wall',
    kind: 'local',
    shape: longest(arc(210, 270, 630).difference(valley.buffer(-0.5))),
  },
  { name: 'Brewers’ Quay', kind: 'quay', shape: northQuay },
  { name: 'Bleachers’ Quay', kind: 'quay', shape: southQuay },
  ...sideStreets,
];

function longest(shape) {
  return partsOf(shape).sort((a, b) => b.getLength() - a.getLength())[0];
}

const blocks = facesOf(streets.map((street) => street.shape));
const blockAt = (spot) => blocks.find((block) => block.contains(point(spot)));
const lawn = (...spots) => union(spots.map(blockAt)).buffer(-20).buffer(12);

const pondCentre = place(442, 111);
const pond = polygon(
  trace(0, 2 * Math.PI, 40, (angle) => {
    const reach = 1 + 0.16 * Math.sin(3 * angle + 1) + 0.1 * Math.cos(2 * angle);
    const [x, y] = [48 * reach * Math.cos(angle), 23 * reach * Math.sin(angle)];
    return [pondCentre[0] + 0.93 * x - 0.37 * y, pondCentre[1] + 0.37 * x + 0.93 * y];
  }).slice(0, -1),
);

export const waters = [
  { name: 'Linden Brook', kind: 'river', depth: 2.4, shape: river.intersection(disc(650)) },
  { name: 'Swan Pond', kind: 'pond', depth: 1.1, shape: pond },
];

export const parks = [
  { name: 'Market Green', shape: lawn([0, 0]) },
  { name: 'Swan Park', shape: lawn(pondCentre).difference(pond) },
  { name: 'Château Garden', shape: lawn(place(335, 51)) },
  { name: 'Heath Common', shape: lawn(place(335, 170)) },
  { name: 'Ferry Orchard', shape: lawn(place(440, 288)) },
  { name: 'Water Meadows', shape: riverLine.buffer(39).intersection(town).difference(river) },
];

const quarters = facesOf([
  town.getBoundary(),
  riverLine,
  arc(210),
  spoke(81, 200, 620),
  spoke(258, 200, 320),
]);
const northBank = polygon([...riverPoints, [0, 4000]]);
const quarterAt = (spot) => quarters.find((quarter) => quarter.contains(point(spot)));

export const districts = [
  { code: 'OT', name: 'Old Town', shape: quarterAt([0, 0]) },
  { code: 'MF', name: 'Millfield', shape: quarterAt(place(400, 45)) },
  { code: 'HS', name: 'Heathside', shape: quarterAt(place(400, 140)) },
  { code: 'SB', name: 'South Bank', shape: town.difference(northBank) },
];
