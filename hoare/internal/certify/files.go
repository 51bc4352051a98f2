package certify

// This file puts the proofs of conditions together, by the theorems of coq/Certificates.v.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/conditions"
	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	"github.com/impexc/impexc/hoare/internal/certify/replay"
	"github.com/impexc/impexc/hoare/internal/certify/statement"
	"github.com/impexc/impexc/lang"
)

// Each file costs Coq a second to start, so only a large proof is spread over
// several, which are checked side by side.
const sizeOfPart, maxParts = 100_000, 4

const (
	imports = "From ImpExc Require Import Certificates.\nFrom Certificate Require Import Statement"
	about   = "the_program the_functions"
)

// identifiers gives each routine one, which no gallina.Printer can give.
func identifiers(p *lang.Program) map[lang.Decl]string {
	names := map[lang.Decl]string{}
	for i, f := range p.Functions {
		names[f] = fmt.Sprintf("f%d_%s_", i, gallina.Plain(f.Name))
	}
	for i, proc := range append(slices.Clip(p.Procs), p.Main) {
		names[proc] = fmt.Sprintf("p%d_%s_", i, gallina.Plain(proc.Name))
	}
	return names
}

func (w *work) files(claims []Claim) map[string]string {
	size, procedures := 0, 0
	for _, c := range w.proved {
		for i := range c.contracts {
			size, procedures = size+c.proofs[i].Size(), procedures+1
		}
	}
	first := replay.NewFile(w.prover.Functions)
	parts, sizes := []*replay.File{first}, []int{0}
	if count := min(size/sizeOfPart, procedures, maxParts); count > 1 {
		parts, sizes = nil, make([]int, count)
		for range count {
			parts = append(parts, replay.NewFile(w.prover.Functions))
		}
	}
	var conclusions strings.Builder
	for _, c := range w.proved {
		if c.contracts == nil {
			w.writeFunctions(first, c)
		}
	}
	for _, c := range w.proved {
		first.Write(w.contracts(c))
		for i := range c.contracts {
			least := slices.Index(sizes, slices.Min(sizes))
			sizes[least] += c.proofs[i].Size()
			w.writeConditions(parts[least], c, i, "Contracts.procedure_conditions")
		}
		conclusions.WriteString(w.honoured(c))
	}
	for _, claim := range claims {
		conclusions.WriteString(w.theorem(claim))
	}

	definitions := imports + ".\n\n" + w.definitions()
	if parts[0] == first {
		first.Write(conclusions.String())
		return map[string]string{"Proofs.v": first.Text(definitions)}
	}
	files, all := map[string]string{"Definitions.v": first.Text(definitions)}, imports+" Definitions"
	for i, part := range parts {
		name := "Part" + strconv.Itoa(i+1)
		files[name+".v"], all = part.Text(imports+" Definitions.\n"), all+" "+name
	}
	files["Proofs.v"] = "From Coq Require Import String List.\nImport ListNotations.\n" + all + ".\n" + conclusions.String()
	return files
}

func (w *work) quoted(decl lang.Decl) string {
	return statement.String(nameOf(w.program.Syntax, decl)) + "%string"
}

func list[T any](items []T, text func(T) string) string { return gallina.List(lists.Map(items, text)) }

// forEach proves a property of each item of a list.
func forEach[T any](items []T, proof func(T) string) string {
	text := "(Forall_nil _)"
	for _, item := range slices.Backward(items) {
		text = gallina.Call("Forall_cons _", proof(item), text)
	}
	return text
}

// member takes the proof for one item out of that for its list.
func member(place int, proof string) string {
	for range place {
		proof = gallina.Call("Forall_inv_tail", proof)
	}
	return gallina.Call("Forall_inv", proof)
}

// definitions makes each function one of Coq, and shows that they agree with the semantics.
func (w *work) definitions() string {
	var text strings.Builder
	printer, functions := gallina.NewPrinter(w.prover.Functions...), w.program.Syntax.Functions
	defined := map[lang.Decl]bool{}
	var define func(*lang.Function)
	define = func(f *lang.Function) {
		if defined[f] {
			return
		}
		defined[f] = true
		binders, args := w.parameters(printer, f)
		body := gallina.Call("Functions.returned the_program", w.quoted(f), signature(f), tuple(args))
		if f.Cycle == 0 {
			for _, used := range mentions(f) {
				define(used.(*lang.Function))
			}
			body = printer.Term(w.program.Functions[f].Body)
		}
		fmt.Fprintf(&text, "Definition %s%s : %s := %s.\nStrategy 50 [%[1]s].\n", w.names[f], binders, gallina.Type(f.Result), body)
	}
	for _, f := range functions {
		define(f)
	}
	table := list(functions, func(f *lang.Function) string {
		call := gallina.Call(w.names[f], components("args", len(f.Params))...)
		return "\n  " + gallina.Call("Functions.Binding", w.quoted(f), signature(f), "(fun args => "+call+")")
	})
	recursive := slices.DeleteFunc(slices.Clone(functions), func(f *lang.Function) bool { return f.Cycle == 0 })
	fmt.Fprintf(&text, "Definition the_functions := Functions.interpreting the_program %s.\n", table)
	fmt.Fprintf(&text, "Lemma functions_agree : Annotations.agrees (Semantics.meaning the_program) the_functions.\nProof. by_definition %s. Qed.\n",
		gallina.Call("@id (list string)", w.functionNames(recursive)))
	return text.String()
}

func (w *work) functionNames(functions []*lang.Function) string {
	return list(functions, func(f *lang.Function) string { return w.quoted(f) })
}

func (w *work) parameters(printer *gallina.Printer, f *lang.Function) (binders string, args []string) {
	for _, param := range w.program.Functions[f].Params {
		args = append(args, printer.Term(param))
		binders += " (" + printer.Term(param) + " : " + gallina.Type(param.Sort()) + ")"
	}
	return binders, args
}

func signature(f *lang.Function) string {
	var types []lang.Type
	for _, param := range f.Params {
		types = append(types, param.Type)
	}
	return statement.Type(types...) + " " + statement.Type(f.Result)
}

func tuple(parts []string) string {
	switch len(parts) {
	case 0:
		return "tt"
	case 1:
		return parts[0]
	}
	return "(" + parts[0] + ", " + tuple(parts[1:]) + ")"
}

func components(whole string, n int) []string {
	if n <= 1 {
		return []string{whole}[:n]
	}
	return append([]string{gallina.Call("fst", whole)}, components(gallina.Call("snd", whole), n-1)...)
}

// name returns an identifier for a fact about a routine in the proof of c.
func (w *work) name(c *cycle, decl lang.Decl, fact string) string {
	if !c.total {
		fact += "_partially"
	}
	return w.names[decl] + fact
}

// hints returns the arguments that the library's conditions and theorems take for c.
func (w *work) hints(c *cycle) string {
	if c.contracts == nil {
		return w.functionNames(c.basis.Defined) + " " + list(c.members, w.quoted)
	}
	return fmt.Sprintf("%t %s %s %s", c.total, w.name(c, c.members[0], "basis"),
		list(c.members, func(d lang.Decl) string { return w.name(c, d, "contract") }), w.name(c, c.members[0], "variables"))
}

func (w *work) writeConditions(file *replay.File, c *cycle, place int, conditions string) {
	decl := c.members[place]
	subject := w.quoted(decl)
	if c.contracts != nil {
		subject = w.name(c, decl, "contract")
	}
	file.Add(w.name(c, decl, "conditions"), c.proofs[place])
	file.Write(fmt.Sprintf("Lemma %s : %s %s %s %s.\nProof. by_computation %s. Qed.\n",
		w.name(c, decl, "valid"), conditions, about, w.hints(c), subject, w.name(c, decl, "conditions")))
}

func (w *work) validity(c *cycle) string {
	return forEach(c.members, func(d lang.Decl) string { return w.name(c, d, "valid") })
}

func (w *work) haveValues(c *cycle) string {
	return forEach(c.basis.Defined, func(f *lang.Function) string { return w.names[f] + "has_values" })
}

func (w *work) writeFunctions(file *replay.File, c *cycle) {
	for i := range c.members {
		w.writeConditions(file, c, i, "Contracts.function_conditions")
	}
	all := gallina.Call("Contracts.functions_have_values", about, "functions_agree", w.hints(c), w.haveValues(c), w.validity(c))
	for i, decl := range c.members {
		f, name := decl.(*lang.Function), w.names[decl]
		file.Write(fmt.Sprintf("Lemma %shas_values : Functions.has_values %s %s.\nProof. exact %s. Qed.\n", name, about, w.quoted(f), member(i, all)))
		if defined := w.program.Functions[f]; f.Cycle != 0 {
			printer := gallina.NewPrinter(w.prover.Functions...)
			binders, args := w.parameters(printer, f)
			if binders != "" {
				binders = "forall" + binders + ", "
			}
			file.Write(fmt.Sprintf("Lemma %s : %s%s = true -> %s = %s.\nProof. exact_no_check (Functions.has_values_unfolds %s functions_agree _ %shas_values). Qed.\n",
				defined.Unfolding, binders, printer.Term(defined.Domain), gallina.Call(name, args...), printer.Term(defined.Body), about, name))
		}
	}
}

func footprint(w conditions.Footprint) string {
	return list(w, func(t conditions.Touch) string {
		return fmt.Sprintf("Footprints.Touch (Syntax.Var %s Syntax.Global %s) %d", statement.Type(t.Var.Type), statement.String(t.Var.Name), t.Depth)
	})
}

// provedIn returns the cycle whose proof has a contract.
func (w *work) provedIn(contract *conditions.Contract) *cycle {
	if c := w.cycles[goal{contract.Proc, true}]; c != nil && slices.Contains(c.contracts, contract) {
		return c
	}
	return w.cycles[goal{contract.Proc, false}]
}

// contracts defines the hints of a cycle of procedures.
func (w *work) contracts(c *cycle) (text string) {
	if c.contracts == nil {
		return ""
	}
	for _, own := range c.contracts {
		text += fmt.Sprintf("Definition %s := Contracts.Contract %s %s %t.\n",
			w.name(c, own.Proc, "contract"), w.quoted(own.Proc), footprint(own.Writes), own.Streaming)
	}
	return text + fmt.Sprintf("Definition %s := Contracts.Basis %s %s %s.\nDefinition %s : Footprints.footprint := %s.\n",
		w.name(c, c.members[0], "basis"), w.functionNames(c.basis.Defined),
		list(c.basis.Proved, func(callee *conditions.Contract) string { return w.name(w.provedIn(callee), callee.Proc, "contract") }),
		list(c.basis.Inlined, func(proc *lang.Proc) string { return w.quoted(proc) }),
		w.name(c, c.members[0], "variables"), footprint(c.variables))
}

// honouring returns the proof of a contract of c, for total correctness or for partial.
func (w *work) honouring(c *cycle, decl lang.Decl, total bool) string {
	if c.total && !total {
		return gallina.Call("Contracts.honoured_partial", about, "_", w.name(c, decl, "honoured"))
	}
	return w.name(c, decl, "honoured")
}

func (w *work) honoured(c *cycle) (text string) {
	if c.contracts == nil {
		return ""
	}
	callees := forEach(c.basis.Proved, func(callee *conditions.Contract) string { return w.honouring(w.provedIn(callee), callee.Proc, c.total) })
	all := gallina.Call("Contracts.contracts_honoured", about, "functions_agree", w.hints(c), w.haveValues(c), callees, w.validity(c))
	for i, decl := range c.members {
		text += fmt.Sprintf("Lemma %s : Contracts.honoured %s %t %s.\nProof. exact %s. Qed.\n",
			w.name(c, decl, "honoured"), about, c.total, w.name(c, decl, "contract"), member(i, all))
	}
	return text
}

func (w *work) theorem(claim Claim) string {
	c := w.settle(claim.Decl, claim.Total)
	proof := gallina.Call("Functions.has_values_well_defined", about, "functions_agree _", w.names[claim.Decl]+"has_values")
	if c.contracts != nil {
		proof = gallina.Call("certified", about, strconv.FormatBool(claim.Total), w.name(c, claim.Decl, "contract"),
			"functions_agree", w.honouring(c, claim.Decl, claim.Total), "eq_refl")
	}
	return fmt.Sprintf("\nTheorem %s : %s.\nProof. exact %s. Qed.\n", claim.Theorem, claim.Statement, proof)
}
