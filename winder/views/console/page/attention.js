// Calling an operator whose eyes are on the cage, and keeping their screen awake.

// Each sound is a list of [pitch in Hz, seconds].
const SOUNDS = {
  fault: [880, 440, 880, 440, 880, 440].map((pitch) => [pitch, 0.25]),
  prompt: [660, 880].map((pitch) => [pitch, 0.18]),
  count: [[990, 0.12]],
};

const attention = {
  audio: null,
  heard: undefined,

  /** A browser lets a page make sound only once it has been touched. */
  unlock() {
    this.audio ??= new AudioContext();
    this.audio.resume();
    this.keepAwake();
  },

  update(rig, lost) {
    this.connected = Boolean(rig) && rig.state !== "disconnected";
    const [sound, cause] = this.reason(rig ?? {}, lost);
    const news = JSON.stringify([sound, cause]);
    if (sound && news !== this.heard) this.play(SOUNDS[sound]);
    this.heard = news;
    this.keepAwake();
  },

  reason(rig, lost) {
    if (lost) return this.connected ? ["fault", lost] : [];
    if (rig.countdown_s != null) return ["count", Math.max(1, Math.ceil(rig.countdown_s))];
    if (rig.fault || rig.standstill) return ["fault", rig.fault ?? rig.standstill];
    if (rig.state === "paused" && rig.notice) return ["fault", rig.notice];
    if (rig.prompt && !rig.busy) return ["prompt", rig.prompt.id];
    return rig.state === "finished" ? ["prompt", rig.state] : [];
  },

  play(notes) {
    const { audio } = this;
    if (audio?.state !== "running") return;
    let start = audio.currentTime;
    for (const [frequency, seconds] of notes) {
      const tone = new OscillatorNode(audio, { type: "square", frequency });
      tone.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
      tone.start(start);
      tone.stop((start += seconds) - 0.03);
    }
  },

  async keepAwake() {
    if (!navigator.wakeLock) return this.playFilm();
    if (this.asking) return;
    this.asking = true;
    const held = this.lock && !this.lock.released; // a hidden page loses its lock
    if (this.connected && !held && !document.hidden) {
      this.lock = await navigator.wakeLock.request("screen").catch(() => this.playFilm());
    } else if (!this.connected && held) {
      await this.lock.release();
    }
    this.asking = false;
  },

  /** Plain HTTP from another computer gets no wake lock, but no screen sleeps during a film. */
  playFilm() {
    if (!this.audio || (!this.film && !this.connected)) return;
    if (!this.film) {
      this.still = el("canvas", { width: 2, height: 2 });
      const stream = this.still.captureStream();
      stream.addTrack(this.audio.createMediaStreamDestination().stream.getAudioTracks()[0]);
      this.film = el("video", { class: "film", playsinline: true, "aria-hidden": "true" });
      this.film.srcObject = stream;
      document.body.append(this.film);
    }
    this.still.getContext("2d").fillRect(0, 0, 2, 2);
    if (!this.connected) this.film.pause();
    else if (this.film.paused) this.film.play().catch(() => {});
  },
};

for (const type of ["pointerup", "keydown"]) {
  addEventListener(type, () => attention.unlock(), { capture: true });
}
