# A line with blocking: the saw stands still while the oven is full.
kind: network
arrivals: {cut: {rate: 0.6}}
stations: {saw: {}, oven: {capacity: 3}}
stages:
  cut: {at: saw, time: {dist: uniform, min: 0.5, max: 1.5}, next: {dry: 0.8, exit: 0.2}}
  dry: {at: oven, time: {mean: 1}}
