# The published models and the open examples, each through all three solvers.

define VALIDATIONS
plant-a.yaml --set machines=1..13
plant-a-normal.yaml --set machines=1..12
plant-b.yaml --set machines=1..9
plant-a-spare.yaml --set modules.A.dormancy=0,0.5,1 --set machines=1..13
plant-a-spare.yaml --set discipline=priority --set preempt=none,restart --set modules.A.dormancy=0,0.5,1 --set machines=1,2,5,13
plant-b-spare.yaml --set modules.B.dormancy=0,0.5,1 --set machines=1..9
plant-b-spare.yaml --set discipline=priority --set preempt=none,restart --set modules.B.dormancy=0,0.5,1 --set machines=1,2,5,9
workshop.yaml --set repairers=1..5
workshop-erlang.yaml
welders.yaml
depot.yaml
teller.yaml --set servers=1..3
call-centre.yaml --set servers=28,32,36
line.yaml --set stations.oven.capacity=1,3 --set stages.cut.time={"mean":1}
line.yaml
clinic.yaml
endef
export VALIDATIONS

.PHONY: validate

validate: | $(AFTER_DEPS) ## validate the bundled models and print the comparison
	@$(MAKE) --no-print-directory -j$(JOBS) all
	@echo "$$VALIDATIONS" | make/validate-models $(PROGRAM)
