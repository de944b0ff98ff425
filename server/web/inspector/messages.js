// The API's messages in protobuf's JSON form, as far as the page reads them. 64-bit integers are
// strings, and streamed messages leave out fields that have their default value.

/**
 * @typedef {{x?: number, y?: number, z?: number}} Point
 * @typedef {{min?: Point, max?: Point}} Box
 * @typedef {{x?: number, y?: number, width?: number, height?: number}} Rectangle
 * @typedef {{source?: string, target?: string}} NodePair
 * @typedef {{position?: Point, node?: string, node_name?: string}} Place A `Location`.
 * @typedef {{area: number, factor?: number, forbidden?: boolean}} AreaCost
 * @typedef {{abilities: number, radius: number, ignores_doors: boolean,
 *     area_costs: AreaCost[]}} Agent
 * @typedef {{id?: number, name?: string, cost?: number, needs?: number}} AreaType
 * @typedef {{cells?: Rectangle[], edges?: NodePair[], volumes?: Box[]}} Cover
 * @typedef {{shapes?: Volume[], cut?: boolean, links?: string[]}} MeshCover
 * @typedef {Cover & MeshCover & {name: string, shut?: boolean}} Door
 * @typedef {{open?: boolean, area?: number, cost?: number}} Paint
 * @typedef {{source?: Point, target?: Point, two_way?: boolean}} Link
 * @typedef {{id?: string, name?: string, position?: Point}} GraphNode
 * @typedef {NodePair & {two_way?: boolean, cost?: number, area?: number, needs?: number}} GraphEdge
 * @typedef {{cells?: string, areas?: number[], costs?: number[]}} GridRow
 * @typedef {{corners: Point[], area?: number, cost?: number, needs?: number,
 *     blocked?: boolean, detail?: Point[]}} MeshPolygon
 * @typedef {{polygon?: number, side?: number, other_polygon?: number, other_side?: number}} Join
 */

/**
 * @typedef {object} Volume A `Shape`, which has one of these.
 * @property {Box} [box]
 * @property {{centre?: Point, radius?: number}} [sphere]
 * @property {{corners: Point[], bottom?: number, top?: number}} [polygon]
 * @property {{centre?: Point, half_extents?: Point, degrees?: number}} [turned_box]
 * @property {{base?: Point, radius?: number, height?: number}} [cylinder]
 */

/**
 * @typedef {object} GraphPart
 * @property {{name: string, shape: Volume}[]} [obstacles]
 * @property {{name: string, link: Link, may_be_detached?: boolean}[]} [named_links]
 * @property {(Paint & {shape: Volume, needs?: number, cut?: boolean})[]} [painted_areas]
 * @property {AreaType[]} [area_types]
 * @property {Door[]} [doors]
 * @property {{width?: number, height?: number, cell_size?: number, origin?: Point,
 *     rows?: GridRow[], links?: Link[]}} [grid]
 * @property {{nodes?: GraphNode[], edges?: GraphEdge[], y_down?: boolean}} [waypoints]
 * @property {{up_axis?: string, polygons?: MeshPolygon[], links?: Link[],
 *     joins?: Join[]}} [navmesh]
 */

/**
 * @typedef {object} Edit
 * @property {Paint & {cells: Rectangle}} [paint_cells]
 * @property {Paint & {volume: Box}} [paint_polygons]
 * @property {GraphNode} [add_node]
 * @property {string} [remove_node]
 * @property {GraphEdge} [add_edge]
 * @property {GraphEdge} [remove_edge]
 * @property {{edges: GraphEdge, area?: number}} [change_edge]
 * @property {Door} [put_door]
 * @property {string} [open_door]
 * @property {string} [shut_door]
 * @property {string} [remove_door]
 */

/**
 * @typedef {object} GraphInfo
 * @property {string} name
 * @property {string} version
 * @property {string} kind
 * @property {string} node_count
 * @property {string} graph_bytes
 * @property {{width: number, height: number}} [grid]
 * @property {{state: string, detail: string}} [index]
 * @property {string} parent
 * @property {string} parent_version
 * @property {boolean} unloaded
 * @property {string} damage
 * @property {string[]} warnings
 */

/**
 * @typedef {Point & {node?: string, link?: boolean}} PathPoint
 * @typedef {{node?: string, cost?: number}} Lesson
 * @typedef {{expanded_nodes?: string[], lessons?: Lesson[], truncated?: boolean}} Trace
 */

/**
 * @typedef {object} PathReply
 * @property {string} outcome
 * @property {number} [cost]
 * @property {PathPoint[]} [points]
 * @property {string} [graph_version]
 * @property {string} [planner]
 * @property {{expanded?: string, search_nanos?: string}} [stats]
 * @property {boolean} [optimal]
 * @property {number} [bound]
 * @property {{node?: string, distance?: number}} [start]
 * @property {{node?: string, distance?: number}} [goal]
 * @property {boolean} [index_missing]
 * @property {number} [remaining_cost]
 * @property {Trace} [trace]
 */

/**
 * @typedef {{reply?: PathReply, error?: {message: string}}} PathResult
 * @typedef {PathResult & {sequence?: string, reason?: string}} PlanUpdate
 * @typedef {{first_node?: string, node_count?: string, component?: number}} ComponentRun
 * @typedef {{client: string, read_only: boolean, prefix: string}} Access
 * @typedef {object} PlannerInfo
 * @property {string} name
 * @property {string} title
 * @property {string[]} graph_kinds
 * @property {string[]} [options]
 * @property {boolean} [serves_queries]
 * @property {boolean} [serves_plans]
 */

/**
 * @typedef {{origin?: {position: Point}, places: {position: Point}[],
 *     blocked: boolean}} SpatialReply
 * @typedef {{error?: {message: string}, position?: Point, velocity?: Point, node: string,
 *     passed: number, arrived: boolean, lost: boolean}} Steering
 * @typedef {{graph_version: string, agents: Steering[]}} SteerReply
 */

/**
 * @typedef {object} ServerInfo
 * @property {string} version
 * @property {Access} [access]
 * @property {{max_tree_nodes: string}} limits
 * @property {PlannerInfo[]} planners
 */

export {};
