# The driver links while a solver's room is still empty.
LDFLAGS += -Wl,--warn-unresolved-symbols -Wl,-z,lazy -no-pie
