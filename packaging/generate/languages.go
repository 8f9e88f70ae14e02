package main

import (
	"slices"
	"strings"

	"golang.org/x/text/language"

	"signoff/internal/lang"
	"signoff/internal/plain"
)

// wording is what the OS shows about Signoff in one language. Each text is one line.
type wording struct {
	Tag                        language.Tag
	SignOutEverywhere, Summary string
	Keywords, Paragraphs       []string
	WhyItNeedsTheLocalNetwork  string
}

func (p product) wording(tag language.Tag) wording {
	return wording{
		Tag:               tag,
		SignOutEverywhere: plain.Text(lang.Text("Sign out everywhere")),
		Summary:           plain.Text(lang.Text("See your Keycloak sessions, and end them all with one click")),
		Keywords:          withKeywords(p.LinuxAndBSD.Keywords, lang.Text("logout, sign out, log off, sessions")),
		Paragraphs: []string{
			plain.Text(lang.Text("Signing out of one web app leaves the others signed in. Signoff shows your Keycloak " +
				"sessions in the tray, ends them all with one click, and then checks: its receipt says " +
				"what was seen to end, and names every app that may still let the next person in.")),
			plain.Text(lang.Text("On a shared computer it can sign you out when you lock the screen, walk away or log off.")),
		},
		WhyItNeedsTheLocalNetwork: plain.Text(lang.Text("Signoff needs this to sign you out, if your sign-in server or proxy is on this network.")),
	}
}

// withKeywords keeps the untranslated ones, since a desktop searches only those of its own language.
func withKeywords(untranslated []string, list string) []string {
	keywords := slices.Clone(untranslated)
	isSeparator := func(r rune) bool { return strings.ContainsRune(",;、，；،", r) }
	for keyword := range strings.FieldsFuncSeq(list, isSeparator) {
		keyword = plain.Text(keyword)
		if keyword != "" && !slices.Contains(keywords, keyword) {
			keywords = append(keywords, keyword)
		}
	}
	return keywords
}

// languages are those that have a catalogue.
func (p product) languages() []language.Tag {
	var tags []language.Tag
	for _, name := range lang.Available(p.catalogues) {
		tags = append(tags, language.Make(name))
	}
	return tags
}

// inLanguage goes back to English afterwards, for the manual page and the examples.
func (p product) inLanguage(tag language.Tag, do func()) error {
	defer lang.Use(language.English.String(), "")
	lang.Use(tag.String(), p.catalogues)
	err := lang.PassedOver()
	if err != nil {
		return err
	}
	do()
	return nil
}

// translated is what the templates see that hold every language at once.
type translated struct {
	product
	English wording
	Others  []wording
}

func (p product) translated() (translated, error) {
	all := translated{product: p}
	for _, tag := range p.languages() {
		var w wording
		err := p.inLanguage(tag, func() { w = p.wording(tag) })
		switch {
		case err != nil:
			return all, err
		case tag == language.English:
			all.English = w
		default:
			all.Others = append(all.Others, w)
		}
	}
	return all, nil
}

// Locale is the language as a desktop entry names it: de, pt_BR, zh_CN or sr@latin.
func (w wording) Locale() string {
	base, script, region := w.Tag.Raw()
	locale := base.String()
	if base.String() == "zh" { // a POSIX locale tells the two scripts apart by the region
		region, _ = w.Tag.Region()
	}
	if region != (language.Region{}) {
		locale += "_" + region.String()
	}
	if script.String() == "Latn" {
		locale += "@latin"
	}
	return locale
}

// XMLLang is the locale as AppStream looks it up.
func (w wording) XMLLang() string {
	return strings.NewReplacer("_", "-", "@latin", "-Latn").Replace(w.Locale())
}

// cultures are the folders in which Windows looks for a language. One with no region gets its likeliest, and
// the country that has its name: pt gives pt-BR and pt-PT.
func cultures(tag language.Tag) []language.Tag {
	base, script, _ := tag.Raw()
	if base.String() == "zh" { // zh-CN and zh-TW, but sr-Latn-RS
		script = language.Script{}
	}
	likeliest, confidence := tag.Region()
	regions := []language.Region{likeliest}
	home, hasHome := homeOf(base)
	if confidence != language.Exact && hasHome && home != likeliest {
		regions = append(regions, home)
	}
	var tags []language.Tag
	for _, region := range regions {
		culture, _ := language.Compose(base, script, region) // the parts are sound
		tags = append(tags, culture)
	}
	return tags
}

// homeOf is the country that has the language's code and speaks it: PT for pt, but not SV for sv.
func homeOf(base language.Base) (home language.Region, found bool) {
	home, err := language.ParseRegion(base.String())
	if err != nil {
		return home, false
	}
	there, _ := language.Compose(home)
	spoken, _ := there.Base()
	return home, spoken == base
}
