// One agent of a crowd: what Steer does not keep between steps.

import {separation} from './placement.js';

/** @import {PathPoint, PathResult, Point, Steering} from '../messages.js' */
/** @import {Trip} from './placement.js' */
/** @import {Setup} from './setup.js' */

/** @typedef {'walking' | 'arrived' | 'unreachable' | 'failed'} State */

const SHOWN_CORNERS = 4;
// A push often passes by itself, and a path for each one would cost more than the steps do.
const SECONDS_BETWEEN_PATHS = 0.5;
// How long one waits at a link for others to leave its far end.
const SECONDS_AT_LINK = 3;
// In a full room, one that is held up within this many radii of its place has done all it can.
const NEAR_ENOUGH = 3;
const HELD_UP_SHARE_OF_SPEED = 0.02;

/** @param {PathPoint} point @returns {Point} */
const positionOf = ({x, y, z}) => ({x, y, z});

/** @param {Point} point @param {Point} middle @param {number} side */
const isInCell = ({x = 0, y = 0}, middle, side) =>
  Math.max(Math.abs(x - (middle.x ?? 0)), Math.abs(y - (middle.y ?? 0))) <= side / 2;

export class Member {
  needsPath = true;
  /** @type {Point} */
  #velocity = {};
  /** @type {string | undefined} */
  #node;
  /** The next is first. @type {PathPoint[]} */
  #corners = [];
  #hasWay = true;
  /** It stays so while those who come later push it aside. */
  #hasArrived = false;
  #pathError = '';
  #stepError = '';
  /** The version of the graph that its path was found on. */
  #version = '';
  #secondsOnPath = 0;
  #secondsAtLink = 0;
  #topSpeed = 0;

  /** @param {Trip} trip @param {number} radius */
  constructor({from, to, isReturning}, radius) {
    this.radius = radius;
    this.position = from;
    this.goal = to;
    this.isReturning = isReturning;
  }

  /** Why it has failed, in the server's words. */
  get error() {
    return this.#stepError || this.#pathError;
  }

  /** @returns {State} */
  get state() {
    if (this.error) return 'failed';
    return this.#hasArrived ? 'arrived' : this.#hasWay ? 'walking' : 'unreachable';
  }

  /** @param {PathResult} result @param {Setup} setup */
  takePath({reply, error}, {layout, unit}) {
    const points = reply?.points ?? [];
    this.needsPath = false;
    this.#secondsOnPath = 0;
    this.#version = reply?.graph_version ?? '';
    this.#hasWay = reply?.outcome === 'OUTCOME_FOUND';
    this.#pathError = error?.message ?? '';
    // The first point is where it stands, which is needed only as a goal or the start of a link.
    this.#corners = points.slice(points.length > 1 && !points[1].link ? 1 : 0);
    // A path on a grid ends in the middle of a cell, which several agents may share.
    const last = this.#corners.at(-1);
    if (layout.isOnGrid && last && isInCell(this.goal, last, unit)) {
      Object.assign(last, positionOf(this.goal));
    }
  }

  /** Its part of a SteerQuery. @param {Setup} setup */
  describe({speed}) {
    const {radius} = this;
    const ahead = this.#corners.slice(0, SHOWN_CORNERS + 1);
    const link = ahead.findIndex((corner) => corner.link);
    const route = ahead.slice(0, link < 0 ? undefined : link).map(positionOf);
    // Right of way goes by the last point, which must therefore stay the same.
    if (route.length > SHOWN_CORNERS) route[SHOWN_CORNERS] = this.goal;
    return {
      position: this.position, velocity: this.#velocity, node: this.#node, radius,
      max_speed: speed, priority: this.state === 'walking' ? 1 : 0,
      route, stop_distance: link < 0 ? 0 : radius,
    };
  }

  /**
   * @param {Steering} step
   * @param {string} version That of the graph which the step was made on.
   * @param {number} seconds
   * @param {(place: Point) => boolean} isTaken Whether another agent stands at a place.
   */
  takeStep(step, version, seconds, isTaken) {
    const hadFailed = Boolean(this.#stepError);
    this.#secondsOnPath += seconds;
    this.#stepError = step.error?.message ?? '';
    this.#velocity = step.velocity ?? {};
    if (!step.position) return;
    this.position = step.position;
    this.#node = step.node;
    // An edit may have opened a way, or shut one further on than the agent can see.
    const isInDoubt = step.lost || version !== this.#version;
    this.needsPath ||= hadFailed || (isInDoubt && this.#secondsOnPath >= SECONDS_BETWEEN_PATHS);
    this.#corners.splice(0, Math.min(step.passed ?? 0, SHOWN_CORNERS));
    const speed = separation(this.#velocity, {});
    this.#topSpeed = Math.max(this.#topSpeed, speed);
    const isNearEnough = !step.lost && speed < HELD_UP_SHARE_OF_SPEED * this.#topSpeed &&
        this.isWithin(this.goal, NEAR_ENOUGH * this.radius);
    const isOnLastLeg = this.#hasWay && this.#corners.length === 1;
    this.#hasArrived ||= isOnLastLeg && (step.arrived || isNearEnough);
    if (step.arrived && this.#corners[1]?.link) this.#crossLink(seconds, isTaken);
  }

  /** @param {number} seconds @param {(place: Point) => boolean} isTaken */
  #crossLink(seconds, isTaken) {
    const end = positionOf(this.#corners[1]);
    this.#secondsAtLink += seconds;
    if (this.#secondsAtLink < SECONDS_AT_LINK && isTaken(end)) return;
    this.#secondsAtLink = 0;
    this.position = end;
    this.#node = undefined;
    this.#corners.splice(0, 2, end);
  }

  /** @param {Point} place @param {number} reach */
  isWithin(place, reach) {
    return separation(this.position, place) < reach;
  }
}
