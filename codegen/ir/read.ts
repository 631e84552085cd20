// Reads the runtime's programs, which are functions in a small part of TypeScript, as routines. It runs at build time.
// docs/architecture.md says what a program may use. Anything else stops the build, with its place.
import { ts } from "ts-morph";
import { number, operation, type Operator, type Place, type Routine, type Statement } from "./code.js";
import { cell, type Type, type Value, variable, type Variable } from "./code.js";

/**
 * The vectors that a loop over a `Parallel` counter takes at once. Around an inner loop, they must hide the delay of an
 * addition. Elsewhere more only make the code longer, and so a first run slower.
 */
const [NESTED_VECTORS, PLAIN_VECTORS] = [4, 1];
const TYPES: Readonly<Record<string, Type>> = {
  number: "real",
  boolean: "mask",
  Index: "index",
  Parallel: "index",
  Unrolled: "index",
  Float64Array: "array",
};
const PRIMITIVES = ["Math.abs", "Math.sqrt", "Math.floor", "larger", "smaller", "twoTo", "exponentOf"];
const COMPARISONS = ["<", "<=", ">", ">=", "===", "!=="];

/** A value, and the interface that describes it if it is a record. */
type Typed = Value & { readonly shape?: ts.InterfaceDeclaration };
type Declaration = ts.FunctionDeclaration | ts.InterfaceDeclaration | ts.VariableDeclaration;

function refuse(node: ts.Node, problem = "a program cannot use this"): never {
  const file = node.getSourceFile();
  const { line } = file.getLineAndCharacterOfPosition(node.getStart());
  throw new Error(`${file.fileName}:${line + 1}: ${problem}: ${node.getText().split("\n")[0]}`);
}

function convert(value: Value, type: Type): Value {
  if (value.type === type) return value;
  return value.kind === "number" ? number(value.value, type) : operation(type, type as Operator, value);
}

/** The type in which some values meet. A literal takes the type of the others. */
function meet(values: readonly Value[]): Type {
  const typed = values.filter((value) => value.kind !== "number" || !Number.isInteger(value.value));
  return typed.length > 0 && typed.every(({ type }) => type === "index")
    ? "index"
    : (typed.find(({ type }) => type !== "index") ?? values[0]).type;
}

function declarationsOf(file: ts.SourceFile): Declaration[] {
  return file.statements.flatMap((s): readonly Declaration[] => {
    if (ts.isVariableStatement(s)) return s.declarationList.declarations;
    return ts.isFunctionDeclaration(s) || ts.isInterfaceDeclaration(s) ? [s] : [];
  });
}

const isExported = (node: Declaration): boolean => (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export) !== 0;

class Reader {
  readonly routines = new Map<ts.FunctionDeclaration, Routine>();
  private scope = new Map<string, Typed>();

  constructor(private readonly files: ReadonlyMap<string, ts.SourceFile>) {}

  routine(node: ts.FunctionDeclaration): Routine {
    if (this.routines.has(node)) return this.routines.get(node)!;
    const outer = this.scope;
    this.scope = new Map();
    const args = node.parameters.map(({ name, type }) => this.declare(name.getText(), this.typed(type!)));
    const last = node.body!.statements.at(-1)!;
    const body = node.body!.statements.flatMap((s) => (s === last && ts.isReturnStatement(s) ? [] : this.statement(s)));
    const result = ts.isReturnStatement(last)
      ? convert(this.value(last.expression!), this.typed(node.type!).type)
      : undefined;
    const name = isExported(node) ? node.name!.text : `${node.name!.text} ${this.routines.size}`;
    if ([...this.routines.values()].some((other) => other.name === name)) refuse(node, "two programs have this name");
    this.scope = outer;
    return this.routines.set(node, { name, args, body, result }).get(node)!;
  }

  /** What a name means at the top of its file, or in the file from which that imports it. */
  private find(node: ts.Node): Declaration | undefined {
    const [name, file] = [node.getText(), node.getSourceFile()];
    const source = file.statements.filter(ts.isImportDeclaration).find(({ importClause }) => {
      const bindings = importClause?.namedBindings;
      return bindings && ts.isNamedImports(bindings) && bindings.elements.some((element) => element.name.text === name);
    });
    const path =
      source && new URL((source.moduleSpecifier as ts.StringLiteral).text, `file:///${file.fileName}`).pathname;
    const home = path ? this.files.get(path.slice(1).replace(/js$/, "ts")) : file;
    return home && declarationsOf(home).find((declaration) => declaration.name?.getText() === name);
  }

  private typed(node: ts.TypeNode): Pick<Typed, "type" | "shape"> {
    if (Object.hasOwn(TYPES, node.getText())) return { type: TYPES[node.getText()] };
    const shape = this.find(node);
    return shape && ts.isInterfaceDeclaration(shape) ? { type: "record", shape } : { type: "kernel" };
  }

  private declare(name: string, { type, shape }: Pick<Typed, "type" | "shape">): Variable {
    this.scope.set(name, { ...variable(name, type), shape });
    return variable(name, type);
  }

  /** A record's fields lie in the order of their names, as doubles and then as integers. See src/engine/wasm.ts. */
  private field(record: Typed, name: ts.Node): Typed {
    const members = (record.shape ?? refuse(name, "this belongs to no record"))
      .members as ts.NodeArray<ts.PropertySignature>;
    const names = members.map((member) => member.name.getText());
    const { type, shape } = this.typed(members[names.indexOf(name.getText())].type!);
    if (type === "mask") refuse(name, "a record holds numbers, not booleans");
    return {
      kind: "field",
      type,
      shape,
      record,
      slot: (type === "real" ? 0 : names.length) + names.sort().indexOf(name.getText()),
    };
  }

  private block(node: ts.Statement): Statement[] {
    const outer = this.scope;
    this.scope = new Map(outer);
    const body = (ts.isBlock(node) ? node.statements : [node]).flatMap((s) => this.statement(s));
    this.scope = outer;
    return body;
  }

  private statement(node: ts.Statement): Statement[] {
    if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap((d) => this.declaration(d));
    if (ts.isForStatement(node)) return [this.loop(node)];
    if (ts.isWhileStatement(node))
      return [{ kind: "while", test: this.value(node.expression), body: this.block(node.statement) }];
    if (ts.isIfStatement(node) && !node.elseStatement)
      return [{ kind: "if", test: this.value(node.expression), body: this.block(node.thenStatement) }];
    const effect = ts.isExpressionStatement(node) ? node.expression : refuse(node);
    if (ts.isCallExpression(effect)) {
      const callee = this.scope.has(effect.expression.getText()) ? undefined : this.find(effect.expression);
      if (callee) return [{ ...(this.call(effect) as Value & { kind: "call" }), kind: "run" }];
      const args = effect.arguments.map((arg) => this.value(arg));
      return [
        {
          kind: "run",
          callee: this.value(effect.expression),
          args: args.map((arg) => (arg.kind === "number" ? convert(arg, "index") : arg)),
        },
      ];
    }
    if (!ts.isBinaryExpression(effect) || !effect.operatorToken.getText().endsWith("=")) refuse(node);
    const [target, right] = [this.value(effect.left) as Place, this.value(effect.right)];
    const operator = effect.operatorToken.getText().slice(0, -1) as Operator;
    return [
      { kind: "set", target, value: convert(operator ? this.binary(operator, target, right) : right, target.type) },
    ];
  }

  private declaration({ name, type, initializer }: ts.VariableDeclaration): Statement[] {
    const given = this.value(initializer!);
    const value: Typed = type ? convert(given, this.typed(type).type) : given;
    const pairs = ts.isObjectBindingPattern(name)
      ? name.elements.map((element) => [element.name, this.field(value, element.propertyName ?? element.name)] as const)
      : [[name, value] as const];
    return pairs.map(([name, value]) => ({ kind: "declare", variable: this.declare(name.getText(), value), value }));
  }

  private loop(node: ts.ForStatement): Statement {
    const [{ name, type, initializer }] = (node.initializer as ts.VariableDeclarationList).declarations;
    const [test, next] = [node.condition as ts.BinaryExpression, node.incrementor!];
    const index = (expression: ts.Expression): Value => convert(this.value(expression), "index");
    const relation = test.operatorToken.getText();
    if (relation !== "<" && relation !== ">=") refuse(test, "a loop runs while its counter is < or >= a bound");
    const size = ts.isBinaryExpression(next) ? index(next.right) : number(1, "index");
    const step = relation === "<" ? size : operation("index", "negate", size);
    const [from, to, outer] = [index(initializer!), index(test.right), this.scope];
    this.scope = new Map(outer);
    const counter = this.declare(name.getText(), { type: "index" });
    const body = this.block(node.statement);
    const vectors = body.some(({ kind }) => kind === "for") ? NESTED_VECTORS : PLAIN_VECTORS;
    this.scope = outer;
    return {
      kind: "for",
      counter,
      from,
      relation,
      to,
      step,
      parallel: { Parallel: vectors, Unrolled: NESTED_VECTORS }[type?.getText() ?? ""] ?? 0,
      body,
    };
  }

  private value(node: ts.Expression): Typed {
    if (ts.isParenthesizedExpression(node)) return this.value(node.expression);
    if (ts.isNumericLiteral(node)) return number(Number(node.text));
    if (/^(Infinity|NaN|(Number|Math)\.[A-Z_\d]+)$/.test(node.getText())) return this.constant(node.getText());
    if (/^(true|false)$/.test(node.getText())) return number(Number(node.getText() === "true"), "mask");
    if (ts.isIdentifier(node)) {
      const constant = this.scope.get(node.text) ?? this.find(node) ?? refuse(node, "unknown name");
      return "initializer" in constant ? this.value(constant.initializer!) : (constant as Typed);
    }
    if (ts.isPropertyAccessExpression(node)) return this.field(this.value(node.expression), node.name);
    if (ts.isElementAccessExpression(node))
      return cell(this.value(node.expression), convert(this.value(node.argumentExpression), "index"));
    if (ts.isCallExpression(node)) return this.call(node);
    if (ts.isBinaryExpression(node))
      return this.binary(node.operatorToken.getText() as Operator, this.value(node.left), this.value(node.right));
    if (ts.isConditionalExpression(node)) {
      const [test, ...arms] = [node.condition, node.whenTrue, node.whenFalse].map((part) => this.value(part));
      const type = meet(arms) === "index" && test.type === "mask" ? "real" : meet(arms);
      return operation(type, "select", test, ...arms.map((arm) => convert(arm, type)));
    }
    if (!ts.isPrefixUnaryExpression(node)) refuse(node);
    const operand = this.value(node.operand);
    if (node.operator === ts.SyntaxKind.ExclamationToken) return operation(operand.type, "!", operand);
    return operand.kind === "number" ? number(-operand.value) : operation(operand.type, "negate", operand);
  }

  private constant(name: string): Value {
    return number(
      name.split(".").reduce<unknown>((owner, key) => Reflect.get(owner as object, key), globalThis) as number,
    );
  }

  private binary(operator: Operator | "**", a: Value, b: Value): Value {
    if (a.kind === "number" && b.kind === "number") {
      const [x, y] = [a.value, b.value];
      const folded = { "+": x + y, "-": x - y, "*": x * y, "/": x / y, "**": x ** y }[operator as string];
      if (folded !== undefined) return number(folded);
    }
    if (operator === "**") throw new Error("A program can raise only a constant to a power.");
    const type = operator === "/" ? "real" : meet([a, b]);
    const result = COMPARISONS.includes(operator) && type === "real" ? "mask" : type;
    return operation(result, operator, convert(a, type), convert(b, type));
  }

  private call(node: ts.CallExpression): Value {
    const [name, args] = [node.expression.getText(), node.arguments.map((arg) => this.value(arg))];
    const reals = (): Value[] => args.map((arg) => convert(arg, "real"));
    if (name === "some") return operation("index", "some", convert(args[0], "mask"));
    if (PRIMITIVES.includes(name)) return operation("real", name.replace("Math.", "") as Operator, ...reals());
    if (name.startsWith("Math.")) return { kind: "call", type: "real", callee: name, args: reals() };
    const callee = this.find(node.expression);
    const routine =
      callee && ts.isFunctionDeclaration(callee) ? this.routine(callee) : refuse(node, "unknown function");
    const converted = args.map((arg, i) => convert(arg, routine.args[i].type));
    return { kind: "call", type: routine.result?.type ?? "real", callee: routine.name, args: converted };
  }
}

/** The functions tagged `@program` in some files, given by their paths, and all the routines that those need. */
export function readPrograms(sources: ReadonlyMap<string, string>): { programs: Routine[]; routines: Routine[] } {
  const files = new Map(
    [...sources].map(([path, text]) => [path, ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true)]),
  );
  const reader = new Reader(files);
  const tagged = [...files.values()]
    .flatMap((file) => file.statements.filter(ts.isFunctionDeclaration))
    .filter((node) => ts.getJSDocTags(node).some(({ tagName }) => tagName.text === "program"));
  const programs = tagged.map((node) => reader.routine(node));
  return { programs, routines: [...reader.routines.values()] };
}
