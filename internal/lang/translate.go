package lang

import (
	_ "embed"
	"encoding/json"
	"strconv"
	"strings"
)

// recorded lists the messages of [English], [EnglishPlural] and [Error], each as its forms. `make catalogue` writes it.
//
//go:embed recorded.json
var recorded string

// mostJoints bounds the work that a server's text can cause.
const mostJoints = 16

// Translate puts text that [English] made into the language in use. What it does not know stays as it is.
//
// A problem is stored, printed as JSON and passed between processes as English sentences, perhaps by an
// older release. So this reads the message and its arguments back out of the text. The text may be several
// messages in a row, joined as sentences or as an error's causes are.
func Translate(english string) string {
	s := inUse.Load()
	if s == nil || s.translations == nil {
		return english
	}
	r := reader{speech: s, seen: map[string]reading{}}
	return r.read(english).text
}

// pattern is a message, cut at its arguments. It has one more literal than names.
type pattern struct {
	id, english     string
	isPlural        bool
	literals, names []string
}

func readPatterns() []pattern {
	var messages [][]string
	_ = json.Unmarshal([]byte(recorded), &messages) // a test holds the file to the code
	return patternsOf(messages)
}

func patternsOf(messages [][]string) []pattern {
	var patterns []pattern
	for _, forms := range messages {
		for _, form := range forms {
			p := pattern{id: forms[len(forms)-1], english: form, isPlural: len(forms) > 1, literals: placeholder().Split(form, -1)}
			for _, found := range placeholder().FindAllStringSubmatch(form, -1) {
				p.names = append(p.names, found[1])
			}
			patterns = append(patterns, p)
		}
	}
	return patterns
}

// match gives the value of each name, if the whole text is this message.
func (p pattern) match(text string) (values []string, matches bool) {
	if len(p.names) == 0 {
		return nil, text == p.english
	}
	rest, begins := strings.CutPrefix(text, p.literals[0])
	rest, ends := strings.CutSuffix(rest, p.literals[len(p.names)])
	if !begins || !ends {
		return nil, false
	}
	for _, literal := range p.literals[1:len(p.names)] {
		value, after, found := strings.Cut(rest, literal)
		if !found {
			return nil, false
		}
		values = append(values, value)
		rest = after
	}
	return append(values, rest), true
}

// reading is one way to read a text. The one that knows the most of its bytes wins.
type reading struct {
	text  string
	known int
}

type reader struct {
	*speech
	seen map[string]reading
}

func (r reader) read(text string) reading {
	best, wasSeen := r.seen[text]
	if wasSeen {
		return best
	}
	best = reading{text: text}
	r.seen[text] = best
	for _, p := range r.patterns() {
		best = better(best, r.asMessage(text, p))
	}
	for _, at := range joints(text) {
		best = better(best, r.asTwo(text, at))
	}
	r.seen[text] = best
	return best
}

func better(a, b reading) reading {
	if b.known > a.known {
		return b
	}
	return a
}

func (r reader) asMessage(text string, p pattern) reading {
	values, matches := p.match(text)
	if !matches {
		return reading{}
	}
	known := len(strings.Join(p.literals, ""))
	var count any
	if p.isPlural {
		count = 1 // a form that shows no number is the singular, or stands for any other
		if p.english == p.id {
			count = 2
		}
	}
	var args []any
	for i, name := range p.names {
		value := values[i]
		switch strings.TrimRight(name, "0123456789") {
		case "cause", "advice", "span":
			inner := r.read(value)
			if strings.HasPrefix(name, "span") && inner.known == 0 {
				return reading{}
			}
			value = inner.text
			known += inner.known
		case "count":
			number, err := strconv.Atoi(value)
			if err != nil {
				return reading{}
			}
			if p.isPlural {
				count = number
			}
		}
		args = append(args, name, value)
	}
	return reading{Fill(r.lookUp(p.id, count, p.english), args...), known}
}

// joints are the spaces after a sentence, a colon or a semicolon. A text with too many has none.
func joints(text string) []int {
	var found []int
	for i := 1; i < len(text); i++ {
		if text[i] == ' ' && strings.IndexByte(".?:;", text[i-1]) >= 0 {
			found = append(found, i)
		}
	}
	if len(found) > mostJoints {
		return nil
	}
	return found
}

func (r reader) asTwo(text string, joint int) reading {
	second := r.read(text[joint+1:])
	mark := text[joint-1 : joint]
	if mark == ":" || mark == ";" {
		first := r.read(text[:joint-1])
		return reading{first.text + mark + " " + second.text, first.known + second.known}
	}
	first := r.read(text[:joint])
	return reading{Sentences(first.text, second.text), first.known + second.known}
}
