# A call centre (Erlang A), in minutes: 10 calls a minute, and callers who hang up.
kind: queue
arrivals: {rate: 10}
service: {mean: 3}
servers: 32
patience: {mean: 5}
