// Talking to the console's server. The page keeps no state of the rig: it asks, again and again.

const POLL_MS = 200;
const SILENCE_MS = 1500;
const HEARTBEAT_MS = 100;
const TOKEN = new URLSearchParams(location.search).get("token");

class Refusal extends Error {
  constructor(status, message) {
    super(message.charAt(0).toUpperCase() + message.slice(1));
    this.status = status;
  }
}

async function ask(path, options = {}) {
  const headers = { Authorization: `Bearer ${TOKEN}`, "Content-Type": "application/json" };
  const response = await fetch(`/api/${path}`, { headers, ...options });
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response.json();
}

const server = {
  state: null,
  /** "", or why the state can no longer be trusted: "silent" or "restarted". */
  lost: "",
  onChange() {},
  onRefusal() {},

  async watch() {
    for (;;) {
      await this.refresh().catch(reportError); // whatever goes wrong, the page must not freeze
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  },

  async refresh() {
    const silence = setTimeout(() => {
      this.lost ||= "silent";
      this.onChange();
    }, SILENCE_MS);
    try {
      const state = await ask("state", { signal: AbortSignal.timeout(4 * SILENCE_MS) });
      const isOld = state.console === this.state?.console && state.clock < this.state.clock;
      if (!isOld) this.state = state;
      this.lost = "";
    } catch (error) {
      this.lost = error.status === 401 ? "restarted" : "silent";
    }
    clearTimeout(silence);
    this.onChange();
  },

  /** Resolves to whether the server took it. `quiet` keeps a refusal off the screen. */
  async send(path, body = {}, { quiet = false } = {}) {
    try {
      await ask(path, { method: "POST", body: JSON.stringify(body) });
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) this.onRefusal("That did not reach the console.");
      else if (!quiet) this.onRefusal(error.message);
      return false;
    }
  },

  /** Send, and show what came of it. */
  async tell(path, body, options) {
    await this.send(path, body, options);
    await this.refresh();
  },

  act(action, details = {}, options = {}) {
    return this.tell(`actions/${action}`, { seen: this.state?.clock, ...details }, options);
  },

  allows(action) {
    // Out of contact the state is stale: the rig may have started since.
    if (this.lost) return action === "pause" || action === "stop";
    return Boolean(this.state?.rig?.actions.includes(action));
  },

  /** Always sent: what the page knows may be a moment old. */
  halt(action) {
    heldJog.release();
    return this.act(action, {}, { quiet: true });
  },
};

/** Each heartbeat buys a moment of motion, so the rig stops by itself if they end. */
const heldJog = {
  button: null,

  async hold(button, axis, value) {
    if (this.running) return;
    [this.button, this.running] = [button, true];
    const beat = () =>
      server.send("actions/hold_jog", { axis, value, seen: server.state.clock }, { quiet: true });
    while (this.button && !server.lost && (await beat())) {
      await new Promise((resolve) => {
        this.wake = resolve;
        setTimeout(resolve, HEARTBEAT_MS);
      });
    }
    this.button = null;
    await server.send("actions/end_jog");
    this.running = false;
  },

  release() {
    this.button = null;
    this.wake?.();
  },
};
