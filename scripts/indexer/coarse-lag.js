// Loaded ahead of Ponder on a development chain. Its metrics time the event loop every millisecond, which has no
// setting, and is most of what an idle Ponder does.
import hooks from "node:perf_hooks";

const { monitorEventLoopDelay } = hooks;
hooks.monitorEventLoopDelay = () => monitorEventLoopDelay({ resolution: 1000 });
