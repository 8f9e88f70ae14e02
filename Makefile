# no_emoji leaves Fyne's emoji font out of the window.
TAGS := no_emoji
# Fyne's ci tag swaps its OpenGL driver for one in Go, so the other systems can be checked with no C compiler for them.
CROSS := CGO_ENABLED=0 GOFLAGS="$$(go env GOFLAGS) -tags=$(TAGS),ci"
# The tray needs cgo on macOS only.
TRAY_CGO := $(if $(filter Darwin,$(shell uname -s)),1,0)
LINT := bin/tools/golangci-lint

.PHONY: build demo test lint bench clean

build:
	@scripts/deps.sh build
	CGO_ENABLED=$(TRAY_CGO) go build -o bin/ ./cmd/signoff
	go build -tags $(TAGS) -o bin/ ./cmd/signoff-window

demo:
	@scripts/deps.sh demo
	@$(MAKE) --no-print-directory build
	go build -o bin/tools/ ./internal/lab/demo
	@exec bin/tools/demo

# The tests against Keycloak run alone, since some keep time with the server. They bound their own load.
test:
	@scripts/deps.sh test
	go test -race -tags $(TAGS),ci $$(go list ./... | grep -v /internal/e2e)
	go test -race -count=1 -parallel 128 -timeout 60m ./internal/e2e

lint: $(LINT)
	@scripts/deps.sh build
	go vet -tags $(TAGS) ./...
	GOOS=windows $(CROSS) go vet ./...
	$(LINT) run --build-tags $(TAGS) ./...
	GOOS=windows $(CROSS) $(LINT) run ./...

$(LINT): tools/go.mod tools/go.sum
	@scripts/deps.sh build
	go build -C tools -o ../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

bench:
	@scripts/deps.sh demo
	go test -run '^$$' -bench . -benchtime 3x -timeout 30m ./internal/e2e

clean:
	rm -rf bin
