import type { ArrowFunctionExpression, Function as FunctionNode, Node, Span } from 'oxc-parser';
import { Term } from './graph.js';
import type { Definition, Source } from './source.js';
import { type Arithmetic, asArray, asCallable, asKnown, type Callable, Unsupported, type Value } from './values.js';

/** Far more than any point formula needs; it stops a loop that would never end. */
const MAX_LOOP_TURNS = 1000;

class Scope {
  readonly names = new Map<string, Value>();

  constructor(
    readonly source: Source,
    readonly outer?: Scope,
  ) {}

  inner(): Scope {
    return new Scope(this.source, this);
  }

  holder(name: string): Scope | undefined {
    return this.names.has(name) ? this : this.outer?.holder(name);
  }
}

/** Runs a formula at build time. Sizes and loops resolve now; arithmetic on the arguments is recorded as terms. */
export class Interpreter {
  constructor(private readonly arithmetic: Arithmetic) {}

  valueOf({ node, source }: Definition): Value {
    const scope = new Scope(source);
    if (node.type === 'FunctionDeclaration') return this.closure(node, scope);
    if (node.type === 'VariableDeclaration' && node.declarations[0].init) {
      return this.evaluate(node.declarations[0].init, scope);
    }
    throw source.fault(node, 'formulas may use only functions and constants');
  }

  private closure(node: FunctionNode | ArrowFunctionExpression, outer: Scope): Callable {
    return (...args) => {
      const scope = outer.inner();
      node.params.forEach((parameter, k) => {
        this.bind(parameter, args[k], scope);
      });
      const body = node.body as Node;
      return body.type === 'BlockStatement' ? this.execute(body, scope)?.value : this.evaluate(body, scope);
    };
  }

  private bind(pattern: Node, value: Value, scope: Scope): void {
    this.locating(pattern, scope, () => {
      if (pattern.type === 'Identifier') scope.names.set(pattern.name, value);
      else if (pattern.type === 'ArrayPattern') {
        pattern.elements.forEach((item, k) => {
          if (item?.type === 'RestElement') this.bind(item.argument, asArray(value).slice(k), scope);
          else if (item) this.bind(item, this.arithmetic.member(value, k), scope);
        });
      } else if (pattern.type === 'ObjectPattern') {
        for (const item of pattern.properties) {
          if (item.type !== 'Property') throw new Unsupported('a rest of an object is not supported');
          this.bind(item.value, this.arithmetic.member(value, nameOf(item.key)), scope);
        }
      } else throw new Unsupported(`${pattern.type} is not supported in formulas`);
    });
  }

  private locating<T>(at: Span, scope: Scope, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof Unsupported ? scope.source.fault(at, error.message) : error;
    }
  }

  private known(test: Node, scope: Scope): boolean {
    const value = this.evaluate(test, scope);
    if (typeof value === 'boolean') return value;
    throw scope.source.fault(test, 'this condition is not known at build time; use a conditional expression');
  }

  /** Gives the returned value, wrapped, if the statement returned. */
  private execute(node: Node, scope: Scope): { value: Value } | undefined {
    switch (node.type) {
      case 'BlockStatement': {
        const inner = scope.inner();
        for (const statement of node.body) {
          const returned = this.execute(statement, inner);
          if (returned) return returned;
        }
        return undefined;
      }
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations)
          this.bind(id, init ? this.evaluate(init, scope) : undefined, scope);
        return undefined;
      case 'ReturnStatement':
        return { value: node.argument ? this.evaluate(node.argument, scope) : undefined };
      case 'IfStatement': {
        const taken = this.known(node.test, scope) ? node.consequent : node.alternate;
        return taken ? this.execute(taken, scope) : undefined;
      }
      case 'ForStatement': {
        const inner = scope.inner();
        if (node.init) this.execute(node.init, inner);
        for (let turn = 0; !node.test || this.known(node.test, inner); turn++) {
          if (turn === MAX_LOOP_TURNS) throw scope.source.fault(node, 'this loop is too long to unroll');
          const returned = this.execute(node.body, inner);
          if (returned) return returned;
          if (node.update) this.evaluate(node.update, inner);
        }
        return undefined;
      }
      default:
        this.evaluate(node.type === 'ExpressionStatement' ? node.expression : node, scope);
        return undefined;
    }
  }

  private evaluate(node: Node, scope: Scope): Value {
    return this.locating(node, scope, () => this.expression(node, scope));
  }

  private list(items: readonly (Node | null)[], scope: Scope): Value[] {
    return items.flatMap((item) =>
      item?.type === 'SpreadElement'
        ? asArray(this.evaluate(item.argument, scope))
        : [this.evaluate(item as Node, scope)],
    );
  }

  private expression(node: Node, scope: Scope): Value {
    const { arithmetic } = this;
    const value = (part: Node): Value => this.evaluate(part, scope);
    switch (node.type) {
      case 'Literal':
        if (typeof node.value === 'number' || typeof node.value === 'boolean') return node.value;
        break;
      case 'Identifier':
        return this.lookUp(node.name, scope);
      case 'TSAsExpression':
        return value(node.expression);
      case 'ArrayExpression':
        return this.list(node.elements, scope);
      case 'ObjectExpression':
        return Object.fromEntries(
          node.properties.flatMap((item) =>
            item.type === 'Property'
              ? [[nameOf(item.key), value(item.value)]]
              : Object.entries(value(item.argument) ?? {}),
          ),
        );
      case 'ArrowFunctionExpression':
        return this.closure(node, scope);
      case 'MemberExpression':
        return arithmetic.member(
          value(node.object),
          node.computed ? asKnown(value(node.property)) : nameOf(node.property),
        );
      case 'CallExpression':
        return asCallable(value(node.callee))(...this.list(node.arguments, scope));
      case 'BinaryExpression':
        return arithmetic.binary(node.operator, value(node.left), value(node.right));
      case 'UnaryExpression': {
        const operand = value(node.argument);
        if (node.operator === '-') return arithmetic.binary('-', 0, operand);
        if (node.operator === '!') return operand instanceof Term ? arithmetic.make('not', operand) : !operand;
        break;
      }
      case 'LogicalExpression': {
        if (node.operator === '??') break;
        const decisive = node.operator === '||';
        const left = value(node.left);
        if (!(left instanceof Term)) return left === decisive ? left : value(node.right);
        const right = value(node.right);
        if (!(right instanceof Term)) return right === decisive ? right : left;
        return arithmetic.make(decisive ? 'or' : 'and', left, right);
      }
      case 'ConditionalExpression': {
        const test = value(node.test);
        if (!(test instanceof Term)) return value(test ? node.consequent : node.alternate);
        return arithmetic.select(test, value(node.consequent), value(node.alternate));
      }
      case 'AssignmentExpression': {
        const right = value(node.right);
        const operator = node.operator.slice(0, -1);
        return this.assign(node.left, operator ? arithmetic.binary(operator, value(node.left), right) : right, scope);
      }
      case 'UpdateExpression': {
        const before = value(node.argument);
        const after = this.assign(node.argument, arithmetic.binary(node.operator[0], before, 1), scope);
        return node.prefix ? after : before;
      }
    }
    throw new Unsupported(`${node.type} is not supported in formulas`);
  }

  private lookUp(name: string, scope: Scope): Value {
    const holder = scope.holder(name);
    if (holder) return holder.names.get(name);
    if (name === 'Math') return this.arithmetic.math();
    const definition = scope.source.find(name);
    if (!definition) throw new Unsupported(`${name} is not available in formulas`);
    return this.valueOf(definition);
  }

  private assign(target: Node, value: Value, scope: Scope): Value {
    const holder = target.type === 'Identifier' ? scope.holder(target.name) : undefined;
    if (holder) holder.names.set(nameOf(target), value);
    else if (target.type === 'MemberExpression' && target.computed) {
      asArray(this.evaluate(target.object, scope))[asKnown(this.evaluate(target.property, scope))] = value;
    } else throw new Unsupported('only local variables and array items can be assigned');
    return value;
  }
}

export function nameOf(node: Node): string {
  if (node.type !== 'Identifier') throw new Unsupported('a plain name is needed here');
  return node.name;
}
