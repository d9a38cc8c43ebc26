// Pages follow 10 Hz records through "araim-ground watch", beside one client that never reads. It prints how long a record takes to
// reach a page, the server's memory, and how soon a page says "stale". It needs tools/publish.sh, chromium and tests/interop's packages.
// Usage: node benchmarks/live-page.js [SECONDS] [PAGES] [PAGES_IN_CHROMIUM] [PROGRAM...]
// A page that is not in Chromium makes the same requests without drawing. PROGRAM may begin with an emulator.
const { execFileSync, execSync } = require("node:child_process");
const fs = require("node:fs");
const net = require("node:net");
const path = require("node:path");
const { phone, sleep, launch, open, freePort, mockMonitor, startWatch, run } = require("../tests/interop/browser");

const programs = process.env.ARAIM_PROGRAMS ?? path.join(__dirname, "../artifacts/linux-x64");

async function followWithoutDrawing(url, seen) {
  await Promise.all(["", "look.css", "watch.js", "plotly.js"].map(async name => (await fetch(url + name)).arrayBuffer()));
  for (let news; ;) {
    const pause = sleep(200);
    news = await (await fetch(`${url}news${news ? `?server=${news.server}&seen=${news.change}` : ""}`)).json();
    if (news.view.tow) seen.push([news.view.tow, Date.now()]);
    await pause;
  }
}

// A record counts as shown when it, or a later one, is on the page.
function printDelays(name, sent, pages) {
  const delays = pages.flatMap(seen => {
    let next = 0;
    return sent.map(([tow, time]) => {
      while (next < seen.length && seen[next][0] < tow) next++;
      return next < seen.length ? seen[next][1] - time : Infinity;
    });
  }).sort((a, b) => a - b);
  const at = share => delays[Math.floor(share * (delays.length - 1))];
  if (pages.length) {
    console.log(`${pages.length} ${name}: median ${at(0.5)} ms, 99 % ${at(0.99)} ms, worst ${at(1)} ms; `
      + `${delays.filter(ms => ms > 500).length} of ${delays.length} over 500 ms`);
  }
}

run(async (seconds = 600, count = 20, drawn = count, ...command) => {
  const records = execFileSync(`${programs}/araim`, ["demo"], { maxBuffer: 1e8, stdio: ["ignore", "pipe", "ignore"] })
    .toString().trim().split("\n").map(line => JSON.parse(line));
  const monitor = await mockMonitor(), port = await freePort(), url = `http://127.0.0.1:${port}/`;
  const server = await startWatch(command.length ? command : [`${programs}/araim-ground`], monitor.source, port);
  let played = 0;
  const sendNext = () => monitor.send(records[played++ % records.length]), whileLoading = setInterval(sendNext, 100);
  const browser = await launch(execSync("command -v chromium").toString().trim());
  const pages = [], plain = Array.from({ length: count - drawn }, () => []);
  while (pages.length < drawn) {
    pages.push(await open(browser, url, phone));
    await pages.at(-1).evaluate(() => {
      const status = document.getElementById("status");
      window.seen = [];
      new MutationObserver(() => status.dataset.tow ? seen.push([Number(status.dataset.tow), Date.now()]) : window.staleAt ??= Date.now())
        .observe(status, { attributeFilter: ["data-tow"] });
    });
  }
  plain.forEach(seen => followWithoutDrawing(url, seen).catch(() => {}));
  await Promise.all(pages.map(page => page.waitForSelector("#levels .js-line", { state: "attached" })));
  await sleep(5000); // The last pages finish loading.
  clearInterval(whileLoading);

  // The server drops such a client after a while, so another comes each minute.
  const askAndNeverRead = () => net.connect(port, "127.0.0.1").pause().on("error", () => {})
    .write("GET /news HTTP/1.1\r\nHost: x\r\n\r\nGET /plotly.js HTTP/1.1\r\nHost: x\r\n\r\n".repeat(50));

  const sent = [], megabytes = [], start = Date.now();
  const memory = name => Math.round(fs.readFileSync(`/proc/${server.pid}/status`, "utf8").match(`${name}:\\s*(\\d+)`)[1] / 1024);
  for (let i = 0; i < 10 * seconds; i++) {
    await sleep(start + 100 * i - Date.now());
    sent.push([sendNext(), Date.now()]);
    if (i % 600 === 0) askAndNeverRead();
    if (i % 600 === 599) megabytes.push(memory("VmRSS"));
  }
  await Promise.all(pages.map(page => page.evaluate(() => delete window.staleAt)));
  await sleep(5000);
  printDelays("pages in Chromium", sent, await Promise.all(pages.map(page => page.evaluate(() => seen))));
  printDelays("pages that do not draw", sent, plain);
  const staleAt = await Promise.all(pages.map(page => page.evaluate(() => window.staleAt ?? Infinity)));
  console.log(`the last page was stale ${Math.max(...staleAt) - sent.at(-1)[1]} ms after the last record`);
  console.log(`the server's memory at each minute: ${megabytes.join(" ")} MB; at most ${memory("VmHWM")} MB`);
  const [user, system] = fs.readFileSync(`/proc/${server.pid}/stat`, "utf8").split(" ").slice(13, 15).map(Number);
  console.log(`its processor time: ${((user + system) / seconds).toFixed(1)} % of one core`);
  await browser.close();
});
