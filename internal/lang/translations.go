package lang

import (
	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/nicksnyder/go-i18n/v2/i18n/template"
	"golang.org/x/text/language"
)

// translations are one language's messages, by id. go-i18n keeps several hundred bytes
// beside each message's text, so it is given only the few that have plural forms.
type translations struct {
	plain  map[string]string
	plural *i18n.Localizer
}

// newTranslations lets a later message replace an earlier one. It fails if the language's plural rules are not known.
func newTranslations(tag language.Tag, messages []*i18n.Message) (*translations, error) {
	plain := make(map[string]string, len(messages))
	var withForms []*i18n.Message
	for _, message := range messages {
		if hasPluralForms(message) {
			delete(plain, message.ID)
			withForms = append(withForms, message)
		} else {
			plain[message.ID] = message.Other
		}
	}
	bundle := i18n.NewBundle(tag)
	err := bundle.AddMessages(tag, withForms...)
	if err != nil {
		return nil, err
	}
	return &translations{plain: plain, plural: i18n.NewLocalizer(bundle, tag.String())}, nil
}

func hasPluralForms(m *i18n.Message) bool { return m.Zero+m.One+m.Two+m.Few+m.Many != "" }

// find gives "" for a message that has no translation.
func (t *translations) find(id string, count any) string {
	text, isPlain := t.plain[id]
	if isPlain {
		return text
	}
	// A catalogue is text, and never a program: Fill puts the arguments in.
	text, _ = t.plural.Localize(&i18n.LocalizeConfig{MessageID: id, PluralCount: count, TemplateParser: template.IdentityParser{}})
	return text
}
