package server

import (
	"cmp"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"meterbook/internal/service"
)

// metrics need no credentials, so they hold counts and times only. No label comes from a client.
type metrics struct {
	registry  *prometheus.Registry
	requests  *prometheus.CounterVec
	durations *prometheus.HistogramVec
	fields    *prometheus.CounterVec
	failures  prometheus.Counter
}

func newMetrics(waits func() service.LedgerWaits) *metrics {
	m := &metrics{
		registry: prometheus.NewRegistry(),
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "meterbook_http_requests_total", Help: "Requests answered, by route and status.",
		}, []string{"route", "status"}),
		durations: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "meterbook_http_request_duration_seconds", Help: "Time to answer, by route.",
			Buckets: []float64{.001, .0025, .005, .01, .025, .05, .1, .25, 1, 5, 30},
		}, []string{"route"}),
		fields: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "meterbook_graphql_root_fields_total", Help: "Queries and mutations run, by name.",
		}, []string{"field"}),
		failures: prometheus.NewCounter(prometheus.CounterOpts{
			Name: "meterbook_internal_errors_total", Help: "Errors that were logged and masked.",
		}),
	}
	m.registry.MustRegister(m.requests, m.durations, m.fields, m.failures,
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m.registry.MustRegister(ledgerMetrics(waits)...)
	return m
}

func ledgerMetrics(waits func() service.LedgerWaits) []prometheus.Collector {
	gauge := func(name, help string, value func() float64) prometheus.Collector {
		return prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, value)
	}
	counter := func(name, help string, value func() float64) prometheus.Collector {
		return prometheus.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, value)
	}
	return []prometheus.Collector{
		gauge("meterbook_ledger_waiting_writes", "Writes that are waiting for the ledger now.",
			func() float64 { return float64(waits().Waiting) }),
		gauge("meterbook_ledger_longest_wait_seconds", "How long the first of them has waited.",
			func() float64 { return waits().Longest.Seconds() }),
		counter("meterbook_ledger_wait_seconds_total", "Time that writes have waited for the ledger.",
			func() float64 { return waits().Total.Seconds() }),
		counter("meterbook_ledger_busy_total", "Writes that ran out of time while they waited.",
			func() float64 { return float64(waits().GivenUp) }),
	}
}

func (m *metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4})
}

func (m *metrics) observe(route string, status int, took time.Duration) {
	route = cmp.Or(route, "none")
	m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	m.durations.WithLabelValues(route).Observe(took.Seconds())
}
