// The genetic algorithm: tournament selection, uniform crossover, mutation and elitism.
import { conflicts, randomColoring, recolor, recolorAtRandom } from "./graph.js";

/** @import { Graph } from "./graph.js" */
/** @import { Random } from "./random.js" */
/** @import { Member, Settings } from "./search.js" */

export class Population {
  /**
   * @param {Graph} graph
   * @param {Settings} settings
   * @param {Random} random
   */
  constructor(graph, settings, random) {
    this.graph = graph;
    this.settings = settings;
    this.random = random;
    this.members = Array.from(
      { length: settings.population },
      () => this.individual(randomColoring(graph, random)),
    );
    /** Preallocated buffers for the next generation. */
    this.nextGeneration = this.members.map((member) => this.individual(member.x.slice()));
    this.elite = this.fittest();
    this.evaluations = this.stepCost;
  }

  get stepCost() {
    return this.settings.population;
  }

  get gbest() {
    return this.elite.x;
  }

  get conflicts() {
    return this.elite.cost;
  }

  /**
   * @param {Uint8Array} x
   * @returns {Member}
   */
  individual(x) {
    return { x, cost: conflicts(this.graph, x).length };
  }

  /** The best individual. If ties are accepted, an equally good child replaces the elite. */
  fittest() {
    let best = this.members[0];
    for (const member of this.members) {
      if (member.cost < best.cost || (member.cost === best.cost && this.settings.ties)) {
        best = member;
      }
    }
    return best;
  }

  /** The winner of a tournament. */
  select() {
    const { members, random } = this;
    let winner = members[random.below(members.length)];
    for (let i = 1; i < this.settings.tournament; i++) {
      const candidate = members[random.below(members.length)];
      if (candidate.cost < winner.cost) winner = candidate;
    }
    return winner;
  }

  /** @param {Member} child Overwritten. */
  breed(child) {
    const { graph, random } = this;
    const mother = this.select();
    const father = this.select();
    child.x.set(mother.x);
    child.cost = mother.cost;
    for (let v = 0; v < graph.n; v++) {
      if (father.x[v] !== mother.x[v] && random.uniform() < 0.5) {
        child.cost += recolor(graph, child.x, v, father.x[v]);
      }
    }
    child.cost += recolorAtRandom(graph, child.x, this.settings.mutation, random);
  }

  step() {
    const children = this.nextGeneration;
    children[0].x.set(this.elite.x);
    children[0].cost = this.elite.cost;
    for (let i = 1; i < children.length; i++) this.breed(children[i]);
    this.nextGeneration = this.members;
    this.members = children;
    this.elite = this.fittest();
    this.evaluations += children.length;
  }
}
