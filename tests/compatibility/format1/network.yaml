# A stage may be called "exit".
format: 1
kind: network
population: {running: 4, batch: 1}
stations:
  field: {servers: infinite}
  bench: {servers: 2, discipline: priority, order: [test, exit], preempt: restart}
  cpu: {discipline: ps, speeds: [1, 1.5]}
stages:
  running: {at: field, time: {mean: 10}, next: test}
  test: {at: bench, time: {mean: 2}, next: {running: 0.4, exit: 0.6}}
  exit: {at: bench, time: {mean: 3}, next: running}
  batch: {at: cpu, time: {mean: 1}, visits: 2, chain: batch}
  pause: {at: field, time: {mean: 4}, visits: 1, chain: batch}
regions:
  shop: [test, exit]
