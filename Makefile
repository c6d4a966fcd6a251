EXTENSION = range3d range3d_cube range3d_postgis
MODULE_big = range3d
DATA = $(wildcard src/sql/*.sql)
DATA_built = range3d--1.0.sql

OBJS = $(patsubst %.cpp,%.o,$(wildcard src/core/*/*.cpp src/*/*.cpp))
SHLIB_LINK = -lm
# Only a build with Highway's assertions needs its library, which is slow to load.
SHLIB_LINK += -Wl,--as-needed -lhwy -lstdc++
EXTRA_CLEAN = $(OBJS:.o=.d) build

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=range3d
ISOLATION = $(sort $(basename $(notdir $(wildcard specs/*.spec))))
ISOLATION_OPTS = --load-extension=range3d
TAP_TESTS = $(if $(wildcard t/*.pl),1)

# The JIT has nothing to inline here, and its bitcode would need a matching Clang.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

PG_PROVE_FLAGS += -I t/lib

# The same warning, spelled so that Clang also accepts the flags of a PostgreSQL built by GCC.
override CXXFLAGS := $(subst -Wimplicit-fallthrough=3,-Wimplicit-fallthrough,$(CXXFLAGS))

# C++20 deprecates what PostgreSQL's START_CRIT_SECTION does, and Clang says so.
override CXXFLAGS += $(if $(findstring clang,$(CXX)),-Wno-deprecated-volatile)

# A fused multiply-add would let the index and the operator differ in a distance's last bit.
RANGE3D_CXXFLAGS = -std=c++20 -fPIC -fno-rtti -fno-threadsafe-statics -ffp-contract=off \
	-fno-math-errno -fvisibility-inlines-hidden -Wextra -Wno-unused-parameter -Isrc -MMD -MP $(COPT)

# The core is compiled without PostgreSQL's include path, so it cannot come to depend on it.
COMPILE_core = $(CXX) $(CXXFLAGS) $(RANGE3D_CXXFLAGS) -fvisibility=hidden
COMPILE_server = $(CXX) $(CXXFLAGS) $(RANGE3D_CXXFLAGS) -isystem $(includedir_server) $(CPPFLAGS)

# PRECOMPILE=1 saves a third of the time. It is not the default, as it hides a missing #include.
src/core/%.o: src/core/%.cpp $(if $(PRECOMPILE),build/core.h.gch)
	$(COMPILE_core) $(if $(PRECOMPILE),-include build/core.h) -c -o $@ $<

src/%.o: src/%.cpp $(if $(PRECOMPILE),build/server.h.gch)
	$(COMPILE_server) $(if $(PRECOMPILE),-include build/server.h) -c -o $@ $<

build/core.h.gch build/server.h.gch: build/%.h.gch: test/precompiled/sources.h
	$(MKDIR_P) build
	cp $< build/$*.h
	$(COMPILE_$*) -x c++-header -o $@ build/$*.h

-include $(OBJS:.o=.d)

# Each type's file is followed by its comparisons.
SQL_1_0 = $(sort $(wildcard src/sql/1.0/*.sql))
range3d--1.0.sql: $(SQL_1_0) src/sql/1.0/comparison.sql.in
	for file in $(SQL_1_0); do \
		cat $$file; \
		type=$$(sed -n 's/^CREATE TYPE \(.*\);$$/\1/p' $$file); \
		[ -z "$$type" ] || sed "s/@TYPE@/$$type/g" $(lastword $^); \
	done > $@

# ereport() jumps over C++ frames, which is safe only while none of them has a destructor to run.
# Such a frame refers to _Unwind_Resume, so the build refuses that symbol, and throw and new with
# it. Sanitizers add cleanups of their own.
ifeq (,$(findstring -fsanitize,$(COPT)))
all: check-no-unwinding
endif

.PHONY: check-no-unwinding
check-no-unwinding: $(OBJS)
	@if nm -Au $^ | grep -E '_Unwind_Resume|__cxa_throw|_Zn[wa][mj]'; then \
		echo 'error: destructors, exceptions and operator new are unsafe beside ereport()'; \
		exit 1; \
	fi

# The release archive holds the last commit, not the working tree.
DIST = range3d-$(shell sed -n 's/^  "version": "\(.*\)",$$/\1/p' META.json)

.PHONY: dist
dist:
	git archive --format=zip --prefix=$(DIST)/ --output=$(DIST).zip HEAD
