# M/M/1: one teller, with customers who come at random.
kind: queue
arrivals: {rate: 0.9}
service: {mean: 1}
