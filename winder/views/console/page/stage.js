// The preview's viewer, following the rig.

const GLIDE_LIMIT_DEG = 150;
const wantsStillness = matchMedia("(prefers-reduced-motion: reduce)");

class Stage {
  /** A line of the program up to which to draw the tow, in place of the rig's own. */
  lineShown = null;
  #pose = null;
  #frame = 0;

  constructor(job) {
    this.job = job;
    this.wind = new Wind(job.scene);
    this.view = new CageView(this.wind);
    this.marks = new CornerMarks(this.view, job);
    this.player = new Player(this.view);
    this.element = el("div", { class: "stage" }, this.view.element, this.player.element);
  }

  /** Hand the view to the player, or take it back for the rig. */
  playing(on) {
    if (on === this.on) return;
    this.on = on;
    this.player.pause();
    this.player.element.hidden = !on;
    this.view.toggle("concrete", on);
    cancelAnimationFrame(this.#frame);
    this.#pose = null;
    if (on) this.player.seek(this.wind.duration);
  }

  follow({ rig, true_pose: truePose }, zeroing) {
    if (this.on) return;
    if (["finished", "turning"].includes(rig.state))
      return this.view.show({ laid: this.wind.passCount });
    // Until the zero is set the board's figures mean nothing, but a virtual rig can be looked at.
    const [carriage, angle] = zeroing && truePose ? truePose : [rig.carriage_mm, rig.angle_deg];
    const line = this.lineShown ?? (rig.half_wound && !rig.air_run ? rig.line : 0);
    const to = { carriage, angle, line };
    const from = this.#pose;
    const smooth =
      from &&
      carriage !== null &&
      from.carriage !== null &&
      !wantsStillness.matches &&
      this.lineShown === null &&
      Math.abs(angle - from.angle) < GLIDE_LIMIT_DEG;
    const began = performance.now();
    const glide = () => {
      const part = smooth ? Math.min(1, (performance.now() - began) / (1.2 * POLL_MS)) : 1;
      const between = (name) => from[name] + (to[name] - from[name]) * part;
      this.#pose =
        part < 1
          ? { carriage: between("carriage"), angle: between("angle"), line: between("line") }
          : to;
      this.#show(this.#pose, rig);
      if (part < 1) this.#frame = requestAnimationFrame(glide);
    };
    cancelAnimationFrame(this.#frame);
    glide();
  }

  close() {
    this.playing(false);
    this.marks.clear();
    this.view.close();
    this.element.remove();
  }

  #show({ carriage, angle, line }, rig) {
    const { motion } = this.wind;
    const move = Math.min(countUpTo(motion.line, line), motion.line.length - 1);
    const laid = line ? this.wind.at(motion.seconds[move]).laid : 0;
    if (this.lineShown !== null) return this.view.show({ laid, angle: rig.cage_angle_deg });
    if (carriage === null) return this.view.show({ laid });
    const radius = rig.eye_radius_mm ?? this.job.eye_radius_mm;
    return this.view.show({
      laid,
      carriage,
      angle,
      radius,
      attached: rig.tow_attached && laid > 0,
    });
  }
}
