// Takes the live page through a field day, on a phone and on a desktop at once. It waits for states, and times nothing.
// Usage: node live-page.js CHROMIUM ARAIM_GROUND RECORDS, where the records have an "ok" and an exclusion of G11.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const fs = require("node:fs");
const { phone, desktop, launch, open, checkAccess, freePort, mockMonitor, startWatch, run } = require("./browser");

run(async (chromium, program, log) => {
  const records = fs.readFileSync(log, "utf8").trim().split("\n").map(line => JSON.parse(line));
  const ok = records.findLast(one => one.status === "ok"), excluded = records.findLast(one => one.status === "excluded");
  const monitor = await mockMonitor(), port = await freePort(), url = `http://127.0.0.1:${port}/`;
  let server = await startWatch([program], monitor.source, port), playing = null;
  setInterval(() => playing && monitor.send(playing), 200);
  const browser = await launch(chromium), pages = [await open(browser, url, phone), await open(browser, url, desktop)];
  const each = act => Promise.all(pages.map(act));
  const see = (selector, text) => each(page => page.locator(selector, { hasText: text }).first().waitFor());
  const play = (record, status, text) => (playing = record, see(`#status[data-status=${status}]`, text));

  await play(null, "stale", "No record has come yet");
  await play(ok, "ok", "Every test passes");
  await see("#hpl", `${(Math.ceil(ok.hpl_m * 10) / 10).toFixed(1)} mwithin the limit of 185 m`);
  await each(page => page.waitForSelector("#levels .js-line", { state: "attached" }));
  await each(checkAccess);

  await play(excluded, "excluded", "A faulty satellite is left out");
  await see("#events", /11:59:\d\d.*G11 is excluded|12:0\d:\d\d.*G11 is excluded/);
  await see("#satellites", "1 excluded: G11");
  await each(page => page.waitForSelector("#sky[aria-label*='1 excluded']"));

  // A page that opens late has the history, with its times in UTC.
  const late = await open(browser, url, phone);
  await late.waitForSelector("#levels[aria-label*='excluded for']");
  assert.match(await late.textContent("#events"), /G11 is excluded/);
  assert.match(await late.textContent("#levels .xtick"), /^(11:5[89]|12:0\d):\d\d$/);
  await late.close();

  const rtk = { ...ok, mode: "carrier", hpl_m: 0.0812, vpl_m: 0.173, hal_m: 0.4, val_m: 0.8, base_age_s: 1.2, baseline_m: 35 };
  const gated = { ...rtk, position_source: "receiver", receiver_fix: "fixed", receiver_offset_m: 0.012, gate: "passing" };
  await play(gated, "ok", "Available");
  await see("main", /0\.082 m.*0\.18 m.*passing.*RTK fixed.*0\.012 m.*in use.*1\.2 s old.*carrier/s);
  await each(page => page.waitForFunction(() => document.getElementById("levels").layout.yaxis.type === "log"));
  await play({ ...gated, gate: "no_line" }, "ok", /gate shut.*Not available.*line is unplugged/s);
  await see("#events", "the gate passes no fix: the autopilot's line is unplugged");
  const over = { available: false, reason: "HPL over the alert limit", position_source: "receiver", gate: "over_hal" };
  await play({ ...rtk, ...over, mode: "differential", hpl_m: 3, carrier_reason: "too few satellites" }, "ok", "Not available");
  await see("main", /over limit.*OVER the limit of 0\.4 m.*SHUT.*its HPL is over.*No carrier solution: too few satellites/s);

  const markup = "<img src=x onerror=alert(1)>", alert = { status: "alert", available: false, hpl_m: null, vpl_m: null };
  await play({ ...ok, ...alert, reason: markup, rejected: { G30: markup }, interference: "jamming" }, "alert", markup);
  await see("#satellites", `1 rejected (${markup}): G30`);
  await see("#interference", "JAMMING");
  await each(async page => assert.equal(await page.locator("img").count(), 0));
  await play({ ...ok, ...alert, reason: "fault detected and not excluded" }, "alert", "Do not rely on the position");
  await each(checkAccess);

  await play(ok, "ok", "Available");
  monitor.write("no record\n");
  await see("#skipped", "skipped: 1.");
  await play(null, "stale", "The records have stopped");
  await see("#hpl b", "none");
  await each(checkAccess);
  await play(ok, "ok", "Available");

  // A phone that is put away is stale before it sleeps.
  const putAway = () => (document.dispatchEvent(new Event("visibilitychange")), document.getElementById("status").dataset.status);
  assert.equal(await pages[0].evaluate(putAway), "stale");
  await play(ok, "ok", "Available");

  // One that sleeps unannounced wakes with its steady clock unmoved, and only its wall clock says how long that was.
  assert.equal(await pages[0].evaluate(async () => {
    const [wall, steady, sleptAt] = [Date.now, performance.now, performance.now()], status = document.getElementById("status");
    const answer = window.fetch, awake = new Promise(resume => window.resume = resume);
    window.fetch = (...all) => awake.then(() => answer(...all));
    [Date.now, performance.now] = [() => wall() + 60_000, () => sleptAt];
    await new Promise(resume => setTimeout(resume, 300));
    [window.fetch, performance.now] = [answer, steady];
    window.resume();
    return status.dataset.status;
  }), "stale");
  await play(ok, "ok", "Available");
  await each(page => assert.deepEqual(page.problems, []));

  // A server that hangs, like a network that drops, closes nothing.
  server.kill("SIGSTOP");
  await play(ok, "stale", "Not available");
  server.kill("SIGCONT");
  await play(ok, "ok", "Available");
  server.kill("SIGKILL");
  await once(server, "exit");
  await play(ok, "stale", "lost its server");
  server = await startWatch([program], monitor.source, port);
  await play(excluded, "excluded", "Available");

  // The browser itself logs each request that the dead server refused.
  await each(page => assert.deepEqual(page.problems.filter(text => !text.startsWith("Failed to load resource: net::")), []));
  server.kill("SIGTERM");
  assert.deepEqual(await once(server, "exit"), [0, null]);
  await browser.close();
});
