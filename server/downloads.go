package server

// Downloads lists the routes that answer with a file.
func (s *Server) Downloads() []Download {
	return []Download{}
}
