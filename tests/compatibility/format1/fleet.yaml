format: 1
kind: fleet
machines: 2
repairers: 2
discipline: priority
order: [pump, sensor]
preempt: resume
modules:
  sensor:
    failure: {rate: 0.2}
    repair: {dist: erlang, mean: 0.5, phases: 2}
    needed: 2
    spares: 1
    dormancy: 1
  pump:
    failure: {mean: 3}
    repair: {dist: hyperexponential, probs: [0.7, 0.3], means: [1, 3]}
economics: {revenue: 8, repairer_cost: 2}
