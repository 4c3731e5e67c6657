format: 1
title: Every kind of section
sections:
  sweep: {kind: sweep, model: fleet.yaml, set: {machines: 1..2}, metrics: [profit], tolerance: 0.05}
  printed: {kind: published, model: fleet.yaml, table: fleet.csv, exact: true, tolerance: 0.05}
  intervals:
    kind: intervals
    events: 100000
    cases: [{name: shop, model: network.yaml, metrics: [test.number, exit.number], printed: [1, 2]}]
  bounds: {kind: bounds, model: network.yaml}
  samples: {kind: samples, samples: [{file: times.txt, name: repairs, bins: 4}]}
  steps: {kind: fixed-step, model: simple.yaml, dt: [0.5], events: 20000}
  trace: {kind: trace, model: simple.yaml, until: 50, rows: 3, label: stopped, events: 10000}
