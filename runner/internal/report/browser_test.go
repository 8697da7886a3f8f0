package report

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// browser starts headless Chromium, which reaches no host.
func browser(t *testing.T) context.Context {
	t.Helper()
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); err == nil && path == "" {
			path = found
		}
	}
	if path == "" && os.Getenv("ORBITRUN_REQUIRE_TOOLS") != "" {
		t.Fatal("Chromium is not on PATH, and ORBITRUN_REQUIRE_TOOLS is set")
	} else if path == "" {
		t.Skip("Chromium is not on PATH")
	}
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return ctx
}

// watch returns a function that lists the console's messages and the requests
// for anything but the page itself.
func watch(ctx context.Context, t *testing.T, address string) func() []string {
	t.Helper()
	var mu sync.Mutex
	var seen []string
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL != address && !strings.HasPrefix(e.Request.URL, "data:") {
				seen = append(seen, "request for "+e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			seen = append(seen, "exception: "+e.ExceptionDetails.Text)
		case *runtime.EventConsoleAPICalled:
			seen = append(seen, "console: "+string(e.Type))
		case *log.EventEntryAdded:
			seen = append(seen, "log: "+e.Entry.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return func() []string {
		mu.Lock()
		defer mu.Unlock()
		return seen
	}
}

func TestInBrowser(t *testing.T) {
	ctx := browser(t)
	file := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(file, []byte(written(t, example(100000))), 0o600); err != nil {
		t.Fatal(err)
	}
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(file)}).String()
	complaints := watch(ctx, t, address)
	do := func(steps ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		if err := chromedp.Do(ctx, steps...); err != nil {
			t.Fatal(err, complaints())
		}
	}
	expect := func(expression, want string) {
		t.Helper()
		if got, err := chromedp.Run(ctx, chromedp.Evaluate[string]("String("+expression+")")); err != nil || got != want {
			t.Errorf("%s is %q, %v; want %q", expression, got, err, want)
		}
	}
	// The large table comes after those of the three stages that all variants share.
	const large = "#tables details:nth-of-type(4) "
	click := func(selector string) { t.Helper(); do(chromedp.Click(chromedp.CSS(selector))) }
	text := func(selector string) string { return "document.querySelector('" + selector + "').textContent" }
	firstPeriod, position := text(large+"td:nth-child(2)"), text(large+"output")
	filter := func(condition string) {
		t.Helper()
		expect("document.querySelector('"+large+"input').value = ''", "")
		do(chromedp.SendKeys(chromedp.CSS(large+"input"), condition))
	}

	do(chromedp.EmulateViewport(1366, 900), chromedp.Navigate(address))
	expect(text("h1"), markup)
	expect(text("pre"), markup)
	expect(text("#tables details:nth-of-type(3) td"), markup)
	expect(text(".dag g:nth-of-type(3) text"), markup)

	expect(text("#comparison details tr:nth-child(2) td:nth-child(2)"), "0.1207")

	click(large + "summary")
	do(chromedp.WaitVisible(chromedp.CSS(large + "td")))
	expect(position, "1–25 of 100000")
	expect("document.querySelectorAll('*').length < 5000", "true")
	expect(firstPeriod, "–")
	click(large + "th:nth-child(2) button")
	expect(firstPeriod, "1")
	click(large + "th:nth-child(2) button")
	expect(firstPeriod, "99999")
	click(large + ".next")
	expect(firstPeriod, "99974")
	click(large + "th:nth-child(1) button")
	expect("Array.from(document.querySelectorAll('"+large+"td.text'), c => c.textContent).slice(0, 4)", "0,1,00,01")
	filter("period<=30")
	expect(position, "1–25 of 30")
	filter("itinerary=011")
	expect(position, "1–1 of 1")
	filter("111111111111111")
	expect(position, "1–2 of 2")

	click(".tabs button:nth-child(3)")
	expect(text(".variant:not([hidden]) .dag g:nth-of-type(4) text:last-child"), "toy · failed")
	click("#figures button")
	expect("document.querySelector('#zoom[open] img') !== null", "true")
	click("#zoom")

	do(chromedp.EmulateViewport(390, 800))
	expect("(document.querySelectorAll('details').forEach(d => d.open = true), document.documentElement.scrollWidth <= 390)", "true")
	expect("window.broken", "undefined")
	if seen := complaints(); len(seen) > 0 {
		t.Errorf("the page is not silent and offline: %q", seen)
	}

	// The watch must be able to see what it looks for.
	expect("(console.error('x'), document.body.append(Object.assign(new Image, {src: 'absent.png'})), 0)", "0")
	for len(complaints()) < 2 {
		do(chromedp.Sleep(10 * time.Millisecond)) // fails the test at the browser's deadline
	}
}
