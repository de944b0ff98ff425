// Says what keeps an agent from standing at a place.

import {encloses} from './worlds/geometry.js';
import {abilityNames} from './legend.js';

/** @import {Agent, Place} from './messages.js' */
/** @import {World} from './worlds/world.js' */

/**
 * A sentence about the start or the goal, or nothing if the page cannot tell.
 * @param {World} world
 * @param {Place} place
 * @param {Agent} agent
 */
export function explainBlockage(world, place, agent) {
  const {shape, terrain} = world;
  const spot = shape.locate(place);
  const ground = shape.groundAt(place);
  if (!spot || !ground) return shape.kind === 'grid' ? 'It is outside the grid.' : '';
  if (ground.obstacle) return `It is in the obstacle “${ground.obstacle}”.`;
  if (!ground.open) return 'It is in a wall.';
  const door = !agent.ignores_doors && [...world.doors.values()].find((door) => door.shut &&
      world.outlinesOf(door).some(
          (outline) => outline[0].floor === spot.floor && encloses(outline, spot)));
  if (door) return `It is in the shut door “${door.name}”.`;
  const area = terrain.name(ground.area);
  const needs = (terrain.types.get(ground.area)?.needs ?? 0) | (ground.needs ?? 0);
  const lacking = abilityNames(needs & ~agent.abilities);
  if (lacking) return `It is on ${area}, which needs ${lacking}.`;
  if (agent.area_costs.some(({area, forbidden}) => forbidden && area === ground.area)) {
    return `It is on ${area}, which this agent’s factor of 0 forbids.`;
  }
  return agent.radius > 0 ? `There is no room there for a radius of ${agent.radius}.` : '';
}
