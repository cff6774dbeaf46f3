package mariadb

import (
	"io"
	"net"
	"sync"
)

// A Verdict is what a proxy does with a message from the client.
type Verdict int

// The verdicts.
const (
	Pass      Verdict = iota
	CutBefore         // the server never gets it
	CutAfter          // the server gets it, and the client no answer
	Refuse            // the server answers that it does not support the statement
)

// Proxy returns an address that leads to the server, and asks judge about each message on the way.
func (d *Database) Proxy(judge func(message string) Verdict) string {
	d.t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		d.t.Fatal(err)
	}
	var wg sync.WaitGroup
	d.t.Cleanup(func() {
		_ = listener.Close()
		wg.Wait()
	})
	wg.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			wg.Go(func() { relay(client, d.Address, judge) })
		}
	})
	return listener.Addr().String()
}

func relay(client net.Conn, address string, judge func(string) Verdict) {
	defer client.Close()
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	defer server.Close()
	go func() { _, _ = io.Copy(client, server) }()
	for {
		header := make([]byte, 4)
		if _, err := io.ReadFull(client, header); err != nil {
			return
		}
		body := make([]byte, int(header[0])|int(header[1])<<8|int(header[2])<<16)
		if _, err := io.ReadFull(client, body); err != nil {
			return
		}
		verdict := judge(string(body[min(1, len(body)):]))
		if verdict == Refuse {
			body = append(body[:1], "SIGNAL SQLSTATE '42000' SET MYSQL_ERRNO = 1235, MESSAGE_TEXT = 'not supported'"...)
			header = []byte{byte(len(body)), 0, 0, header[3]}
			verdict = Pass
		}
		if verdict != Pass {
			_ = client.Close()
		}
		if verdict != CutBefore {
			_, err = server.Write(append(header, body...))
		}
		if err != nil || verdict != Pass {
			return
		}
	}
}
