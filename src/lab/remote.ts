// Calls from the page into a worker, so that no computation can freeze the page.

type Answer = { readonly value: unknown } | { readonly error: string };
type Calls = Record<string, (argument: never) => unknown>;

/** In the worker: answers the page's calls, in their order. */
export function answer(calls: Calls): void {
  onmessage = ({ data: [name, argument] }: MessageEvent<[string, never]>) => {
    try {
      postMessage({ value: calls[name](argument) } satisfies Answer);
    } catch (error) {
      postMessage({ error: (error as Error).message } satisfies Answer);
    }
  };
}

interface Call {
  readonly message: unknown;
  readonly since: number;
  /** Gone once the call is cancelled. */
  settle?: (answer: Answer) => void;
}

/** In the page: a worker, which is loaded by the first call. */
export class Remote<C extends Calls> {
  private readonly script: string;
  private readonly patience: number;
  private worker?: Worker;
  private readonly pending: Call[] = [];

  /** A worker that has spent `patience` milliseconds on a cancelled call is replaced rather than waited for. */
  constructor(script: string, patience: number) {
    this.script = script;
    this.patience = patience;
  }

  call<N extends keyof C>(name: N, argument: Parameters<C[N]>[0]): Promise<ReturnType<C[N]>> {
    return new Promise((resolve, reject) => {
      this.send({
        message: [name, argument],
        since: performance.now(),
        settle: (got) => ("error" in got ? reject(new Error(got.error)) : resolve(got.value as ReturnType<C[N]>)),
      });
    });
  }

  /** The calls so far will never settle, which ends whatever awaits them. Later ones must not rest on them. */
  cancel(): void {
    for (const call of this.pending) call.settle = undefined;
    const last = this.pending.at(-1);
    if (!last) return;
    setTimeout(
      () => {
        if (!this.pending.includes(last)) return;
        for (const call of this.unload()) if (call.settle) this.send({ ...call, since: performance.now() });
      },
      this.pending[0].since + this.patience - performance.now(),
    );
  }

  private send(call: Call): void {
    (this.worker ??= this.load()).postMessage(call.message);
    this.pending.push(call);
  }

  private load(): Worker {
    const worker = new Worker(this.script);
    worker.onmessage = ({ data }: MessageEvent<Answer>) => this.pending.shift()?.settle?.(data);
    worker.onerror = () => {
      const error = `${this.script} could not run. Check that the lab is still being served, and try again.`;
      for (const { settle } of this.unload()) settle?.({ error });
    };
    return worker;
  }

  /** Returns the calls that have no answer. */
  private unload(): Call[] {
    this.worker?.terminate();
    this.worker = undefined;
    return this.pending.splice(0);
  }
}
