package cli

import (
	"errors"
	"net/url"
	"os"
	"strings"

	"meterbook/internal/mailer"
	"meterbook/internal/service"
)

// mailFlags are the options of serve for mail. METERBOOK_SMTP_URL has no flag, since every user of a machine can read a command line.
type mailFlags struct {
	MailFrom  string `env:"METERBOOK_MAIL_FROM" placeholder:"ADDRESS" help:"The sender of mail, which goes through the server in METERBOOK_SMTP_URL."`
	PublicURL string `name:"public-url" env:"METERBOOK_PUBLIC_URL" placeholder:"URL" help:"The address at which customers reach this server, for their links."`
}

// setUp tells the service where its mail goes. The demo sends none, whatever the environment says.
func (f mailFlags) setUp(svc *service.Service, demo bool, ownURL string) (err error) {
	if demo {
		svc.SetDemoMail(ownURL)
		return nil
	}
	publicURL := strings.TrimSuffix(f.PublicURL, "/")
	if publicURL != "" && !isOrigin(publicURL) {
		return errors.New("--public-url must be an address with no path, such as https://billing.example.com")
	}
	var server *mailer.Server
	if address := os.Getenv("METERBOOK_SMTP_URL"); address != "" {
		server, err = mailer.ParseServer(address, f.MailFrom)
	}
	svc.SetMail(server, publicURL)
	return err
}

func isOrigin(text string) bool {
	u, err := url.Parse(text)
	return err == nil && u.Host != "" && (text == "https://"+u.Host || text == "http://"+u.Host)
}
