// The shapes that payload.py and commentary.py send. Sites, clients and nodes are indices; `xy` lists are flat.

/**
 * @typedef {["site" | "client" | "node", number] | ["centre", Anchor[]]} Anchor
 * @typedef {{type: string} & Record<string, any>} Overlay  One class of model/overlays.py, with its fields.
 * @typedef {{title: string, text: string, overlays: Overlay[]}} Detail
 * @typedef {{text: string, change: ?number, opened: number[], closed: number[]}} Candidate
 *
 * @typedef {object} Scene
 * @property {string} id
 * @property {{data: object[], layout: object}} figure  Its last trace is the clients.
 * @property {string} note
 * @property {number} unit  Map length of one unit of distance.
 * @property {?{centre: number, narrowing: number}} projection
 * @property {boolean} greatCircle
 * @property {number} minLoad
 * @property {boolean} chargesOpening
 * @property {{names: string[], xy: number[], costs: number[], capacities: Array<?number>,
 *             status: Array<?string>, curves: ?number[][][]}} sites
 * @property {{names: string[], xy: number[], demands: number[]}} clients
 * @property {number[]} nodes
 * @property {number[][]} [edges]  Node, node and length, for a graph small enough to label.
 * @property {number[]} [siteNodes]
 * @property {number[]} [clientNodes]
 *
 * @typedef {object} Step  `sites`, `clients`, `amounts` and `distances` are the columns of the moved demand.
 * @property {string} kind
 * @property {string} phase
 * @property {?number} line
 * @property {string} text
 * @property {number[]} opened
 * @property {number[]} closed
 * @property {number[]} sites
 * @property {number[]} clients
 * @property {number[]} amounts
 * @property {number[]} distances
 * @property {number} opening
 * @property {number} service
 * @property {number} unserved
 * @property {?number} change
 * @property {?number} estimate
 * @property {?number} bound
 * @property {number} seconds
 * @property {Candidate[]} rejected
 * @property {Overlay[]} overlays
 * @property {Detail[]} details
 * @property {string} [label]  This and the rest come from a Frame.
 * @property {number} [x]
 * @property {?number} [minLoad]
 * @property {number[]} [demands]
 * @property {number[]} [sizes]
 *
 * @typedef {{id: string, title: string, colour: string, pseudocode: string[], badges: string[], steps: Step[],
 *            routes: ?Record<number, number[]>}} Run
 * @typedef {{scene: Scene, runs: Run[]}} Show
 *
 * @typedef {object} Live
 * @property {object[]} [charts]
 * @property {?object[]} [timeCharts]
 * @property {string[]} [verdicts]
 * @property {string[]} [guarantees]
 * @property {Detail[]} [explanation]
 * @property {Overlay[]} [overlays]  Drawn on top of every step, such as a hint.
 * @property {{id: number, text: string, won: boolean}} [answer]  The price of a guess.
 *
 * @typedef {object} Settings
 * @property {number} [step]  Where to open; negative counts from the end.
 * @property {"full" | "compact" | "map"} [size]
 * @property {"none" | "sites" | "edit"} [clicks]
 * @property {boolean} [predict]  Offer "Predict".
 * @property {boolean} [predicting]  Begin with it on.
 * @property {string} [view]  The zoom is kept while this stays the same; by default, the scene's id.
 * @property {boolean} [wordy]  Leave room for three lines of text under the map.
 * @property {number} [reserved]  Pixels of the window's height that the rest of the page needs.
 */
export {};
