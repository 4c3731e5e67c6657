kind: fleet
machines: 3
modules: {m: {failure: {mean: 10}, repair: {mean: 2}}}
