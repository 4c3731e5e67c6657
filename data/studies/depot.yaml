format: 1
title: The repair depot
text: |
  A closed network of twenty machines. The printed figures are from "Report progetto nr.2", which
  names no author. The full model's times and routing are those of its simulator.

  The report's visit ratios do not follow from that routing, so depot-simple has a routing that
  gives them. Its three-customer Markov table cannot be reproduced, since the probabilities of the
  delay station sum to 0.957; depot-markov stands in for it.
sections:
  analytic:
    kind: published
    title: The product-form version, calculated
    model: ../models/depot-simple.yaml
    table: ../tables/depot-simple.analytic.csv
    exact: true
  bottleneck:
    kind: bounds
    title: Bottleneck analysis
    text: >
      The report prints 0.125 for the highest throughput, and 2.129 for the total demand over the
      bottleneck's, which is the number in service at saturation.
    model: ../models/depot-simple.yaml
  markov:
    kind: sweep
    title: Three machines, with priorities
    model: ../models/depot-markov.yaml
    metrics:
      [running.number, test.number, fix.number, faulty.number, damaged.number, parts.number,
       running.throughput]
  full:
    kind: sweep
    title: The full model
    text: Its one uniform time makes it a Markov regenerative process, which the chain solves.
    model: ../models/depot.yaml
    metrics: [running.number, running.throughput, damaged.response_time, overhaul.response_time]
  intervals:
    kind: intervals
    title: Regenerative intervals
    text: >
      The report times a machine from its last entry to the stage damaged until it is repaired. It
      averages the means of the cycles, where Trivet takes the ratio of their sums. Cases 3 to 6 say
      which stages go first and what distribution the long repair has in the full model.
    confidence: 0.9
    cases:
      - name: product form
        model: ../models/depot-simple.yaml
        metrics: &repair [damaged.response_time, fix.response_time]
        printed: [427.73, 472.66]
      - name: product form, faulty.response_time
        model: ../models/depot-simple.yaml
        metrics: faulty.response_time
        printed: [55.23, 60.89]
      - name: test and faulty first, hyperexponential
        model: ../models/depot.yaml
        set: &test-first
          stations.test_fix.order: [test, fix]
          stations.repair.order: [faulty, damaged]
        metrics: *repair
        printed: [664.94, 734.92]
      - name: test and faulty first, exponential
        model: ../models/depot.yaml
        set: {<<: *test-first, stages.damaged.time: {mean: 200}}
        metrics: *repair
        printed: [583.18, 644.55]
      - name: fix and damaged first, hyperexponential
        model: ../models/depot.yaml
        metrics: *repair
        printed: [627.73, 693.80]
      - name: fix and damaged first, exponential
        model: ../models/depot.yaml
        set: {stages.damaged.time: {mean: 200}}
        metrics: *repair
        printed: [375.38, 414.86]
