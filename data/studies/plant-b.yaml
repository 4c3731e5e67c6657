format: 1
title: Plant B
text: |
  A plant whose rates were fitted to four sets of recorded times. The samples and the printed tables
  are from R.-G. Diaconu, "Proiect modelare și simulare".

  z is the printed value's distance from the exact one, in standard errors of a correct run of the
  printed length. The study breaks ties by machine number, and these models break them evenly.
sections:
  samples:
    kind: samples
    title: The recorded times
    text: The study fits exponential rates to these histograms by least squares.
    samples:
      - {name: failure-a, file: ../samples/failure-a.txt, bins: 17}
      - {name: failure-b, file: ../samples/failure-b.txt, bins: 18}
      - {name: repair-a, file: ../samples/repair-a.txt, bins: 16}
      - {name: repair-b, file: ../samples/repair-b.txt, bins: 19}
  analytic:
    kind: published
    title: No spares, calculated
    model: ../models/plant-b.yaml
    table: ../tables/plant-b.analytic.csv
    exact: true
  counts:
    kind: published
    title: No spares, simulated
    model: ../models/plant-b.yaml
    table: ../tables/plant-b.counts.csv
  spare-analytic:
    kind: published
    title: A spare for module B, calculated
    model: ../models/plant-b-spare.yaml
    table: ../tables/plant-b-spare.analytic.csv
    exact: true
  spare-dormancy:
    kind: published
    title: A spare for module B, simulated
    text: >
      These runs are short. Near saturation their errors are far from normal, so it takes a larger z
      for a value to differ.
    model: ../models/plant-b-spare.yaml
    table: ../tables/plant-b-spare.dormancy.csv
