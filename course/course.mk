# The instructor's targets. course/README.md describes them.
GRADES ?= grades
# Passed through the environment, so that a name may hold spaces or quotes.
export SUBMISSIONS GRADES COURSE_SEED CELL_SECONDS ASSIGNMENTS GRADEBOOK COLUMN TO

.PHONY: assignments grade handout

assignments: .venv/teach.installed
	$(BIN)/python -m course.release

grade: .venv/teach.installed
	@test -n "$$SUBMISSIONS" || { echo 'Name the submissions: make grade SUBMISSIONS=download.zip'; exit 1; }
	@$(BIN)/python -m course.grade --out="$$GRADES" $${COURSE_SEED:+"--seed=$$COURSE_SEED"} \
		$${CELL_SECONDS:+"--seconds=$$CELL_SECONDS"} $${GRADEBOOK:+"--gradebook=$$GRADEBOOK"} \
		--assignments="$$ASSIGNMENTS" --column="$$COLUMN" -- "$$SUBMISSIONS"

handout: .venv/teach.installed
	@test -n "$$TO" || { echo 'Name a new folder: make handout TO=../swarm-course'; exit 1; }
	@$(BIN)/python -m course.handout -- "$$TO"
