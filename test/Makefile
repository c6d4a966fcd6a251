# The core's unit tests and the fuzzers, which run without PostgreSQL. scripts/test calls this.
#
#   make core [TESTS="..."] [SANITIZE=] [CXX=...] [EMULATOR=...]
#   make fuzz [FUZZERS="..."] [FUZZ_SECONDS=...]
#
# core-programs and fuzz-programs build the same without running it.

BUILD ?= ../build
TESTS ?= $(basename $(notdir $(wildcard core/*.cpp)))
FUZZERS ?= $(basename $(notdir $(wildcard fuzz/fuzz_*.cpp)))
FUZZ_SECONDS ?= 60
FUZZ_CXX ?= clang++
SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all

CXXFLAGS ?= -O1 -g1
ALL_CXXFLAGS = -std=c++20 -ffp-contract=off -fno-omit-frame-pointer -Wall -Wextra \
	-Wno-unused-parameter -Winvalid-pch -I../src -I. -MMD -MP $(SANITIZE) $(CXXFLAGS)

# An archive, so that each program links only the support code that it uses.
SHARED = $(basename $(patsubst ../%,%,$(wildcard ../src/core/*/*.cpp)) \
	src/types/grammar.cpp src/types/postgis_figure.cpp $(addprefix test/,$(wildcard support/*.cpp)))

CORE_DIR = $(BUILD)/core-$(notdir $(lastword $(CXX)))$(if $(SANITIZE),-sanitized)
FUZZ_DIR = $(BUILD)/fuzz

.PHONY: core fuzz core-programs fuzz-programs
.SECONDARY:
.DELETE_ON_ERROR:

core: $(TESTS:%=run-test-%)
fuzz: $(FUZZERS:%=run-fuzzer-%)
core-programs: $(TESTS:%=$(CORE_DIR)/bin/%)
fuzz-programs: $(FUZZERS:%=$(FUZZ_DIR)/bin/%)

run-test-%: $(CORE_DIR)/bin/%
	@echo "$*"
	$(EMULATOR) $< --gtest_brief=1

# What a fuzzer learns stays in its corpus for the next run. Failing inputs are saved beside it.
run-fuzzer-%: $(FUZZ_DIR)/bin/%
	mkdir -p $(FUZZ_DIR)/corpus/$*
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -artifact_prefix=$(FUZZ_DIR)/$*- \
		$(addprefix -dict=,$(wildcard fuzz/$*.dict)) $(FUZZ_DIR)/corpus/$* >$<.log 2>&1 || \
		{ tail -n 80 $<.log; exit 1; }
	@echo "$*: $$(tail -n 1 $<.log)"

$(CORE_DIR)/%: COMPILE = $(CXX) $(ALL_CXXFLAGS)
$(FUZZ_DIR)/%: COMPILE = $(FUZZ_CXX) $(ALL_CXXFLAGS) -fsanitize=fuzzer-no-link

# The tests' own code runs no slower for this, and compiles in little over half the time.
$(CORE_DIR)/test/core/%.o: private ALL_CXXFLAGS += $(if $(SANITIZE),-Og)

$(CORE_DIR)/tests.h.gch: precompiled/tests.h
$(CORE_DIR)/sources.h.gch $(FUZZ_DIR)/sources.h.gch: precompiled/sources.h
%.h.gch: Makefile
	mkdir -p $(@D)
	cp precompiled/$(*F).h $*.h
	$(COMPILE) -x c++-header -o $@ $*.h

define compile
mkdir -p $(@D)
$(COMPILE) -include $(basename $(filter %.gch,$^)) -c -o $@ $<
endef

$(CORE_DIR)/test/%.o: %.cpp $(CORE_DIR)/tests.h.gch
	$(compile)

$(CORE_DIR)/src/%.o: ../src/%.cpp $(CORE_DIR)/sources.h.gch
	$(compile)

$(FUZZ_DIR)/%.o: ../%.cpp $(FUZZ_DIR)/sources.h.gch
	$(compile)

$(CORE_DIR)/shared.a: $(SHARED:%=$(CORE_DIR)/%.o)
$(FUZZ_DIR)/shared.a: $(SHARED:%=$(FUZZ_DIR)/%.o)
$(CORE_DIR)/shared.a $(FUZZ_DIR)/shared.a:
	mkdir -p $(@D)
	rm -f $@
	$(AR) qcs $@ $^

$(CORE_DIR)/bin/%: $(CORE_DIR)/test/core/%.o $(CORE_DIR)/shared.a
	mkdir -p $(@D)
	$(CXX) $(SANITIZE) $(LDFLAGS) -o $@ $^ -lrapidcheck -lgtest_main -lgtest -lhwy -pthread

$(FUZZ_DIR)/bin/%: $(FUZZ_DIR)/test/fuzz/%.o $(FUZZ_DIR)/shared.a
	mkdir -p $(@D)
	$(FUZZ_CXX) $(SANITIZE) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ -lhwy

-include $(shell find $(CORE_DIR) $(FUZZ_DIR) -name '*.d' 2>/dev/null)
