// Puts the page's labels in place of the API's field names in the server's messages. Each pattern
// is tied to its place in a message, so that the names of files and layers stay as they are.

/** @type {Record<string, string>} */
const FILE_OPTIONS = {
  connectivity: 'Grid: no diagonal moves',
  two_way: 'CSV: edges lead both ways',
  invert: 'PNG: light pixels block',
  collision_layer: 'Collision layer',
  collision_property: 'Collision property',
  collision_shapes: 'Tiles’ collision shapes block',
  up_axis: 'z is height',
  flip_faces: 'Flip faces',
  as_navmesh: 'Faces are a finished navmesh',
  agent_radius: 'Agent radius',
  agent_height: 'Agent height',
  agent_climb: 'Agent climb',
  agent_slope: 'Agent slope',
  voxel_size: 'Voxel size',
  voxel_height: 'Voxel height',
  tile_size: 'Voxels a tile',
  weld_distance: 'Weld sides within',
  any_flag: 'Detour: any one flag is enough',
  flavour: 'MMO tiles',
};

// Text in quotes is a file's own. Any other word counts unless it is part of a file's name.
const FIELD =
    /"(?:[^"\\]|\\.)*"|(?<![\w./-])(file_options(?:: |\.))?(?:bake\.)?(\w+)(?![\w:-]|\.\w)/g;
// The other options are also plain words, columns of a CSV file or fields of a graph.
const NEEDS_NO_PREFIX = /^(collision|agent|voxel)_|^(tile_size|as_navmesh|flip_faces|any_flag)$/;

/** @param {string} text @param {string | undefined} prefix @param {string} [field] */
function fileOption(text, prefix, field = '') {
  if (prefix && field === 'bake') return 'a size of the agent or the voxels';
  if (!Object.hasOwn(FILE_OPTIONS, field) || !(prefix || NEEDS_NO_PREFIX.test(field))) return text;
  return `${prefix ? 'the file option ' : ''}“${FILE_OPTIONS[field]}”`;
}

const BAKE_FLAG = /(?<= )--((?:agent|voxel)-\w+) ([\d.]+)( (?=--))?/g;

/** @param {string} text @param {string} flag @param {string} value @param {string} [more] */
function bakeFlag(text, flag, value, more) {
  const label = FILE_OPTIONS[flag.replace('-', '_')];
  return label ? `“${label}” to ${value}${more ? ', ' : ''}` : text;
}

/** @type {[RegExp, string][]} */
const CONTROLS = [
  [/^agent\.radius\b/, 'Radius'],
  [/^agent\.area_costs\[\d+\]\.factor\b/, 'An area’s cost factor'],
  [/^real_time\.escape_region\b/, 'Escape region'],
  [/^start\.(node|position)(_name)?\b/, 'The start’s $1'],
  [/^(?:goals\[0\]|goal|move_goal)\.(node|position)(_name)?\b/, 'The goal’s $1'],
  [/^position is more than (\S+) from ground .*/, 'An agent has no usable ground within $1'],
  [/^edits\[\d+\]: /, ''],
  [/upload with --weld (\S+) \(weld_distance in the API\)/,
    `upload with the file option “${FILE_OPTIONS.weld_distance}” at $1`],
  [/upload with (--agent-radius .*) \(the fields of bake in the API\)/, 'set the file options $1'],
  [/\bif z is height, set file_options\.up_axis to that/, 'if z is height, tick “z is height”'],
  [/\bif y is height, set file_options\.up_axis to that/, 'if y is height, untick “z is height”'],
  [/(?<=along z; if that is height, )set file_options\.up_axis to it/, 'tick “z is height”'],
  [/(?<=along y; if that is height, )set file_options\.up_axis to it/, 'untick “z is height”'],
  [/(?<=\bcheck )up_axis\b/, 'file_options.up_axis'],
];

/** @param {string} message */
export const withLabels = (message) => CONTROLS
    .reduce((text, [field, label]) => text.replace(field, label), message)
    .replace(FIELD, fileOption)
    .replace(BAKE_FLAG, bakeFlag);
