# FerretDB, which speaks MongoDB's protocol, as a small Go program that keeps its data in SQLite and sends no telemetry.
version=v1.24.2
[ -x "ferretdb-$version" ] && exit 0

cat >main.go <<'GO'
package main

import (
	"context"
	"log"
	"os"

	"github.com/FerretDB/FerretDB/ferretdb"
)

// Arguments: the address to listen on, and the folder for the data.
func main() {
	server, err := ferretdb.New(&ferretdb.Config{
		Listener:  ferretdb.ListenerConfig{TCP: os.Args[1]},
		Handler:   "sqlite",
		SQLiteURL: "file:" + os.Args[2] + "/",
	})
	if err == nil {
		err = server.Run(context.Background())
	}
	if err != nil {
		log.Fatal(err)
	}
}
GO
rm -f go.mod go.sum
go mod init burnish/ferretdb
go get "github.com/FerretDB/FerretDB/ferretdb@$version"
go build -o building .
ln -sf "ferretdb-$version" ferretdb
mv building "ferretdb-$version"
