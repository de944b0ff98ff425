// The programs that draw the 3D view. Positions are (u, v, height), from the middle of the mesh.

import {LOW_GROUND, WALL, channels} from '../drawing/colours.js';

/** The width of a texture that has a texel for each polygon. */
export const FACES_A_ROW = 2048;

/** @param {string} colour */
const literal = (colour) => `(vec3(${channels(colour).join()}) / 255.0)`;

const CAMERA = `
uniform vec3 eye;
uniform mat3 axes;  // Right, up and forward.
uniform vec4 lens;  // The scales across and up, and the two terms of depth.
uniform vec2 pull;  // A share of the depth, and a distance.

vec4 project(vec3 seen) {
  return vec4(seen.xy * lens.xy, seen.z * lens.z + lens.w, seen.z);
}

// Brings what lies on the ground towards the eye, so that the ground does not hide it.
vec3 pulled(vec3 seen) {
  return seen * max(0.5, 1.0 - pull.x - pull.y / length(seen));
}`;

const LIGHT = `
// Level ground keeps its colour exactly, so that it matches the legend.
float brightness(vec3 offset) {
  const vec3 sun = vec3(-0.52, 0.30, 0.80);
  vec3 normal = normalize(cross(normalize(dFdx(offset)), normalize(dFdy(offset))));
  if (dot(normal, offset) > 0.0) normal = -normal;
  return clamp(1.0 + 0.42 * (dot(normal, sun) - sun.z) + 0.12 * (normal.z - 1.0), 0.45, 1.03);
}`;

export const GROUND_PROGRAM = [`${CAMERA}
uniform sampler2D colours;  // Alpha is 0 for a blocked polygon.
uniform sampler2D tints;
uniform float tintOpacity;
uniform int chosenFloor;    // Negative for all.
uniform vec2 heights;       // The greatest, and the range.
layout(location = 0) in vec3 position;
layout(location = 1) in uvec2 face;
out vec3 offset;
out vec3 corner;
out vec3 colour;
flat out uint flags;

void main() {
  ivec2 texel = ivec2(face.x % ${FACES_A_ROW}u, face.x / ${FACES_A_ROW}u);
  vec4 ground = texelFetch(colours, texel, 0);
  float lowness = (heights.x - position.z) / heights.y;
  colour = mix(ground.rgb, ${literal(LOW_GROUND)}, 0.45 * lowness * ground.a);
  if (tintOpacity > 0.0) {
    vec4 tint = texelFetch(tints, texel, 0);
    colour = mix(colour, tint.rgb, tint.a * tintOpacity);
  }
  int above = chosenFloor < 0 ? 0 : int(face.y >> 7) - chosenFloor;
  if (above < 0) colour = mix(colour, ${literal('#aab5c4')}, 0.8);
  flags = face.y;
  corner = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
  offset = position - eye;
  gl_Position = above > 0 ? vec4(2, 2, 2, 1) : project(offset * axes);
}`, `${LIGHT}
uniform float sizeInPixels;  // Of a typical polygon at a distance of 1.
uniform float pixelRatio;
in vec3 offset;
in vec3 corner;
in vec3 colour;
flat in uint flags;
out vec4 pixel;

void main() {
  const vec3 ink = ${literal(WALL)};
  vec3 lit = colour * brightness(offset);
  // Lines fade as polygons shrink, or they would be all that is seen.
  float size = sizeInPixels / length(offset);
  vec3 away = corner / max(fwidth(corner), 1e-9) / pixelRatio;
  uvec3 sides = uvec3(flags, flags >> 2, flags >> 4) & 3u;
  vec3 joins = vec3(equal(sides, uvec3(1))) * clamp(1.0 - away, 0.0, 1.0);
  vec3 walls = vec3(equal(sides, uvec3(2))) * clamp(1.6 - away, 0.0, 1.0);
  vec3 lines = max(0.22 * smoothstep(6.0, 30.0, size) * joins,
                   0.85 * smoothstep(2.0, 40.0, size) * walls);
  float share = max(lines.x, max(lines.y, lines.z));
  if ((flags & 64u) != 0u) share = 0.45 * smoothstep(2.0, 30.0, size);
  pixel = vec4(mix(lit, ink, share), 1);
}`];

export const FILL_PROGRAM = [`${CAMERA}
layout(location = 0) in vec3 position;
out vec3 offset;

void main() {
  offset = position - eye;
  gl_Position = project(pulled(offset * axes));
}`, `${LIGHT}
uniform vec4 colour;
in vec3 offset;
out vec4 pixel;

void main() {
  pixel = vec4(min(colour.rgb * brightness(offset), 1.0), 1) * colour.a;
}`];

// WebGL's own lines are one pixel wide, so each segment is a rectangle that faces the screen.
export const LINE_PROGRAM = [`${CAMERA}
uniform vec2 halfScreen;
uniform float halfWidth;
uniform float near;
layout(location = 0) in vec4 from;  // With the length of the line so far.
layout(location = 1) in vec4 to;
out float travelled;

void main() {
  vec3 a = pulled((from.xyz - eye) * axes);
  vec3 b = pulled((to.xyz - eye) * axes);
  if (max(a.z, b.z) < near) {
    gl_Position = vec4(2, 2, 2, 1);
    return;
  }
  if (a.z < near) a = mix(a, b, (near - a.z) / (b.z - a.z));
  if (b.z < near) b = mix(b, a, (near - b.z) / (a.z - b.z));
  vec2 way = (b.xy / b.z - a.xy / a.z) * lens.xy * halfScreen;
  way = length(way) > 1e-6 ? normalize(way) : vec2(1, 0);
  bool isEnd = gl_VertexID > 1;
  vec2 side = vec2(-way.y, way.x) * (gl_VertexID % 2 == 0 ? 1.0 : -1.0);
  gl_Position = project(isEnd ? b : a);
  gl_Position.xy += (side + way * (isEnd ? 0.5 : -0.5)) * halfWidth / halfScreen * gl_Position.w;
  travelled = isEnd ? to.w : from.w;
}`, `
uniform vec4 colour;
uniform vec2 dash;  // Dashes to a unit of length, and the share that is drawn.
in float travelled;
out vec4 pixel;

void main() {
  if (fract(travelled * dash.x) > dash.y) discard;
  pixel = vec4(colour.rgb, 1) * colour.a;
}`];
