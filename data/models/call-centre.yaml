# A call centre (Erlang A), in seconds: ten calls a minute, and callers who hang up.
kind: queue
arrivals: {mean: 6}
service: {mean: 180}
servers: 32
patience: {mean: 300}
