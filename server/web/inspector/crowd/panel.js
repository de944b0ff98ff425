// The crowd's buttons, and the line that says how it fares.

import {button, byId, input, show} from '../dom.js';
import {explain} from '../words.js';
import {defaultsFor} from './setup.js';

/** @import {World} from '../worlds/world.js' */
/** @import {CrowdPlayer} from './player.js' */

/** @param {CrowdPlayer} player */
export function watchCrowdPanel(player) {
  button('crowd-play').onclick = () => player.isPlaying ? player.pause() : player.play();
  button('crowd-reset').onclick = () => player.reset();
  button('crowd-clear').onclick = () => player.clear();
  document.addEventListener('visibilitychange', () => document.hidden && player.pause());
}

/** @param {CrowdPlayer} player */
function summarize({crowd, setup, isWanted}) {
  if (!crowd || !setup) return isWanted ? 'Placing…' : 'Agents walk from the start to the goal.';
  const {members} = crowd;
  const [stuck, failed] = [crowd.count('unreachable'), crowd.count('failed')];
  const tally = [
    `${crowd.count('arrived')} of ${members.length} arrived`,
    stuck > 0 && `${stuck} ${stuck === 1 ? 'has' : 'have'} no way`,
    failed > 0 && `${failed} failed`,
  ].filter(Boolean).join(', ');
  const error = members.find((member) => member.error)?.error;
  return [
    `${tally}.`,
    members.length < setup.layout.size && `The ends have no room for ${setup.layout.size}.`,
    error && explain(error),
  ].filter(Boolean).join(' ');
}

/** @param {CrowdPlayer} player @param {World} world */
export function showCrowdPanel(player, {shape}) {
  byId('crowd').hidden = shape.kind === 'waypoints';
  for (const [id, value] of Object.entries(defaultsFor(shape))) input(id).placeholder = `${value}`;
  button('crowd-play').disabled = button('crowd-reset').disabled = !player.setup;
  button('crowd-clear').disabled = !player.isWanted;
  const label = player.isPlaying ? 'Pause' : 'Play';
  show(button('crowd-play'), label, () => [label]);
  const summary = summarize(player);
  show(byId('crowd-status'), summary, () => [summary]);
}
