// Joins the parts of the page. A change to the view or the graph calls `update`, which asks the
// server what has become due; whatever changes the picture calls `redraw`.

import {hasCode} from './api.js';
import {showControls, watchControls} from './controls.js';
import {showCrowdPanel, watchCrowdPanel} from './crowd/panel.js';
import {CrowdPlayer} from './crowd/player.js';
import {composeSetup} from './crowd/setup.js';
import {Dashboard} from './metrics/dashboard.js';
import {button, byId, input, show} from './dom.js';
import {GraphList} from './graph_list.js';
import {showLegend} from './legend.js';
import {notify} from './notice.js';
import {expectPromptly, showOffline} from './offline.js';
import {Pane} from './pane.js';
import {serves} from './planners.js';
import {compose, suggestEnds} from './question.js';
import {Session} from './session.js';
import {hasSameRights, signIn} from './sign_in.js';
import {Stepper} from './stepper.js';
import {Toolbar} from './toolbar.js';
import {watchUploads} from './upload.js';
import {FITTED, PER_GRAPH, address, goTo, setView, view, watchView} from './drawing/view.js';
import {explain} from './words.js';

/** @import {ServerInfo} from './messages.js' */
/** @import {World} from './worlds/world.js' */

const POLL_MILLIS = 1000;

/** @type {ServerInfo | null} */
let server = null;
/** The world for which a start and a goal were last suggested. @type {World | null} */
let suggestedFor = null;
let frame = 0;

const player = new CrowdPlayer(redraw);
const session = new Session(update, () => player.follow(null));
const toolbar = new Toolbar(redraw);
const panes = [0, 1].map((index) => new Pane(index, session, toolbar, redraw));
const probes = panes.map(({probe}) => probe);
const stepper = new Stepper(probes, redraw);
const list = new GraphList(choose);
const dashboard = new Dashboard();

function redraw() {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    render();
  });
}

function render() {
  const {world, status} = session;
  const tab = view.tab === 'metrics' ? 'metrics' : 'map';
  for (const name of ['map', 'metrics']) {
    byId(`${name}-page`).hidden = name !== tab;
    byId(`${name}-tab`).ariaPressed = String(name === tab);
  }
  document.title = [session.name, 'Waypost inspector'].filter(Boolean).join(' – ');
  list.render(session.name);
  for (const id of ['open-graph', 'graph-name']) show(byId(id), session.name, () => [session.name]);
  show(byId('status'), status, () => [status || 'Choose a graph, or drop a map file here.']);
  byId('empty').hidden = Boolean(world);
  byId('welcome').hidden = Boolean(status);
  byId('stage').hidden = byId('controls').hidden = !world;
  if (!world || tab !== 'map') return;

  toolbar.render(world);
  stepper.render();
  showControls(session, world, Boolean(server?.access?.read_only));
  showCrowdPanel(player, world);
  showLegend(world, probes, player.crowd);
  const hovered = panes[0].hovered || panes[1].hovered;
  show(byId('hovered'), hovered, () => [hovered]);
  const {left, right, top, bottom} = world.shape.bounds;
  byId('panes').classList.toggle('stacked', right - left > 1.6 * (bottom - top));
  byId('panes').dataset.kind = world.shape.kind;
  panes[1].element.hidden = !view.versus;
  for (const pane of panes) {
    if (pane.element.hidden) pane.clear();
    else pane.render(world, player.crowd);
  }
}

/** Fills in or drops what the view says that does not suit the graph. @param {World} world */
function adaptView(world) {
  const {kind} = world.shape;
  if (!serves(view.planner, kind)) setView({planner: 'auto'});
  if (view.versus && !serves(view.versus, kind)) setView({versus: ''});
  if ((view.start && view.goal) || suggestedFor === world) return;
  suggestedFor = world;
  suggestEnds(session.name, world).then(({start, goal}) => {
    if (session.world === world) setView({start: view.start || start, goal: view.goal || goal});
  });
}

async function update() {
  redraw();
  if (!server) return;
  if (view.graph !== session.name) session.open(view.graph);
  const {world, name} = session;
  const {limits} = server;
  if (world) adaptView(world);
  else panes.forEach((pane) => pane.clear());
  player.follow(world && composeSetup(name, world.shape));
  if (view.tab === 'metrics') player.pause();
  await Promise.all([view.planner, view.versus].map((planner, i) => {
    const question = world && planner ? compose(name, world, planner, limits) : null;
    return probes[i].ask(question, world?.shape ?? null);
  }));
}

/** Opens a graph. A parent and its instances share their ends and camera. @param {string} graph */
function choose(graph) {
  const parent = list.graphs.find(({name}) => name === graph)?.parent;
  const family = [session.name, session.info?.parent].filter(Boolean);
  const isRelated = family.includes(graph) || family.includes(parent);
  notify('');
  foldList();
  // With no graph open there is nothing to go back to.
  (view.graph ? goTo : setView)({...(isRelated ? {} : PER_GRAPH), graph});
}

/** Drops all that was read with rights that the caller may no longer have. */
function forgetServer() {
  server = null;
  session.open('');
  list.graphs = [];
  dashboard.clear();
  panes.forEach((pane) => pane.clear());
  probes.forEach((probe) => probe.ask(null, null));
  redraw();
}

async function refresh() {
  let problem = '';
  try {
    if (server && !await hasSameRights(server)) forgetServer();
    if (!server) {
      server = await signIn();
      update();
    }
    await expectPromptly(list.refresh());
    if (!view.graph && list.graphs.length > 0) choose(list.graphs[0].name);
    probes.forEach((probe) => probe.poll());
    session.poll();
    await expectPromptly(dashboard.refresh(server.access?.prefix ?? ''));
  } catch (error) {
    if (hasCode(error, 'UNAUTHENTICATED')) forgetServer();
    problem = explain(error);
  }
  showOffline(problem);
  redraw();
}

/** On a narrow screen the list is over the map, and would push it out of sight. */
function foldList() {
  if (matchMedia('(max-width: 1000px)').matches) byId('graphs').removeAttribute('open');
}

async function copyAddress() {
  history.replaceState(null, '', address());
  try {
    await navigator.clipboard.writeText(address());
    button('share').textContent = 'Copied';
    setTimeout(() => button('share').textContent = 'Copy link', 1500);
  } catch {
    notify('The browser does not allow copying. The link to this view is in the address bar.');
  }
}

byId('panes').append(...panes.map(({element}) => element));
button('map-tab').onclick = () => goTo({tab: 'map'});
button('metrics-tab').onclick = () => goTo({tab: 'metrics'});
button('zoom-in').onclick = () => panes[0].zoom(1.5);
button('zoom-out').onclick = () => panes[0].zoom(1 / 1.5);
button('fit').onclick = () => setView(FITTED);
button('share').onclick = copyAddress;
input('filter').oninput = () => list.refresh().then(redraw, () => {});
watchControls(session);
watchCrowdPanel(player);
watchUploads((graph) => {
  session.open(graph);
  choose(graph);
  setView(PER_GRAPH);
});
watchView(update);
if (view.graph) foldList();

for (;;) {
  if (!document.hidden || !server) await refresh();
  await new Promise((wake) => setTimeout(wake, POLL_MILLIS));
}
