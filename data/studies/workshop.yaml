format: 1
title: The workshop and the welders
text: >
  Two models from H. Ishikawa's simulation course text, chapter 8, 1994/2018, which compares event
  simulation, fixed-step simulation and theory. Every figure here is Trivet's own.
sections:
  profit:
    kind: sweep
    title: How many repairers?
    text: A running machine earns 8 an hour and a repairer costs 2. Two repairers earn most.
    model: ../models/workshop.yaml
    set: {repairers: 1..5}
    metrics: [profit, availability]
  waiting:
    kind: sweep
    title: Waiting for a repairer
    text: These are as a failing machine meets them, which is not the average over time.
    model: ../models/workshop.yaml
    metrics: [p_wait, waiting_time, waiting_variance, wait_within.1, wait_within.2]
    events: 1e7
  fixed-step:
    kind: fixed-step
    title: Fixed steps against events
    text: >
      In each step every running machine and every busy repairer tosses a coin. A long step is
      biased, and a short one is slow.
    model: ../models/workshop.yaml
    metrics: [p_down.0, p_down.1, p_down.2, p_down.3, p_down.4, p_down.5]
    dt: [1, 0.5, 0.1, 0.01]
    events: 3e6
  workshop-trace:
    kind: trace
    title: One path of the workshop
    model: ../models/workshop.yaml
    until: 120
  welders:
    kind: sweep
    title: Welders on one power line
    text: >
      Each of twenty welders draws current for a third of the time. "Down" counts those on the line,
      and so measures its current.
    model: ../models/welders.yaml
    metrics: [down, p_down.4, p_down.6, p_down.8, p_down.10, p_down.12]
  welders-trace:
    kind: trace
    title: The current on the line
    model: ../models/welders.yaml
    until: 300
    label: current on the line, in welders
    rows: 4
