# A help desk with two agents and six lines, whose callers hang up.
kind: queue
arrivals: {rate: 3}
service: {mean: 1}
servers: 2
capacity: 6
patience: {mean: 2}
