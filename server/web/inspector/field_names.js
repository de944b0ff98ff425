// Puts the page's labels in place of the API's field names in the server's messages. Each pattern
// is tied to its place in a message, so that the names of files and layers stay as they are.

/** @type {Record<string, string>} */
const FILE_OPTIONS = {
  connectivity: 'Grid: no diagonal moves',
  two_way: 'CSV: edges lead both ways',
  invert: 'PNG: light pixels block',
  up_axis: 'OBJ: z is height',
  collision_layer: 'Collision layer',
  weld_distance: 'Navmesh: weld sides within',
  flavour: 'MMO tiles',
};

/** @param {string} text @param {string} field */
const fileOption = (text, field) =>
  Object.hasOwn(FILE_OPTIONS, field) ? `the file option “${FILE_OPTIONS[field]}”` : text;

/** @type {[RegExp, string][]} */
const CONTROLS = [
  [/^agent\.radius\b/, 'Radius'],
  [/^agent\.area_costs\[\d+\]\.factor\b/, 'An area’s cost factor'],
  [/^real_time\.escape_region\b/, 'Escape region'],
  [/^start\.(node|position)\b/, 'The start’s $1'],
  [/^(?:goals\[0\]|goal|move_goal)\.(node|position)\b/, 'The goal’s $1'],
  [/^edits\[\d+\]: /, ''],
  [/upload with --weld (\S+) \(weld_distance in the API\)/,
    `upload with the file option “${FILE_OPTIONS.weld_distance}” at $1`],
];

/** @param {string} message */
export const withLabels = (message) => CONTROLS
    .reduce((text, [field, label]) => text.replace(field, label), message)
    .replace(/(?:^file_options: |(?<=; set )file_options\.)(\w+)/, fileOption)
    .replace(/(?<= with )collision_layer$|(?<=^|: )collision_layer(?= names ")/,
        (field) => fileOption(field, field))
    .replace(/another collision_layer$/, `another “${FILE_OPTIONS.collision_layer}”`);
