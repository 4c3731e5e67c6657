format: 1
title: Plant A
text: |
  Machines with two modules, looked after by one worker. The printed tables are from C.-I. Baciu,
  "Modelare și Simulare" project, stages 2 and 3, 2021–22.

  z is the printed value's distance from the exact one, in standard errors of a correct run of the
  printed length. The study breaks ties by machine number, and these models break them evenly.
sections:
  counts:
    kind: published
    title: No spares, simulated by counts
    model: ../models/plant-a.yaml
    table: ../tables/plant-a.counts.csv
  clocks:
    kind: published
    title: No spares, simulated by clocks
    model: ../models/plant-a.yaml
    table: ../tables/plant-a.clocks.csv
  normal:
    kind: published
    title: Normal repair times
    text: The exact values come from Takács' formula.
    model: ../models/plant-a-normal.yaml
    table: ../tables/plant-a-normal.counts.csv
  spare-placement:
    kind: sweep
    title: Where a spare helps most
    text: The study puts it on A, the module with the larger failure rate over repair rate.
    model: ../models/plant-a.yaml
    set:
      discipline: stopped-first
      modules.A.spares: 0,1
      modules.B.spares: 0,1
      machines: 1..4
    metrics: [availability, utilization]
  spare-cold:
    kind: published
    title: Plant A with a cold spare for module A
    model: ../models/plant-a-spare.yaml
    table: ../tables/plant-a-spare.cold.csv
  spare-priority:
    kind: published
    title: A cold spare, with priority
    model: ../models/plant-a-spare.yaml
    table: ../tables/plant-a-spare.priority.csv
  spare-preempt:
    kind: published
    title: A cold spare, with pre-emption
    model: ../models/plant-a-spare.yaml
    table: ../tables/plant-a-spare.preempt.csv
  spare-dormancy:
    kind: published
    title: Cold, warm and hot spares
    text: The printed values are nearly the same at every dormancy, so their marks overlap.
    model: ../models/plant-a-spare.yaml
    table: ../tables/plant-a-spare.dormancy.csv
