package config

import (
	"crypto/tls"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// The most bytes of a file that a setting names.
const (
	maxSecretFile = 1 << 20
	maxCAFile     = 16 << 20
)

// readStart returns a file's first n bytes, or all of a shorter one.
func readStart(path string, n int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, n))
}

// readFile is os.ReadFile with a limit. Its errors are *fs.PathError too, so a caller can leave out the path.
func readFile(path string, limit int64) ([]byte, error) {
	content, err := readStart(path, limit+1)
	if int64(len(content)) > limit {
		return nil, &fs.PathError{Op: "read", Path: path, Err: fmt.Errorf("the file is over the limit of %d MiB", limit>>20)}
	}
	return content, err
}

func checkKeyPair(certFile, keyFile string) error {
	cert, err := readFile(certFile, maxSecretFile)
	if err != nil {
		return err
	}
	key, err := readFile(keyFile, maxSecretFile)
	if err != nil {
		return err
	}
	_, err = tls.X509KeyPair(cert, key)
	return err
}
