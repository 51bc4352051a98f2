(* The claims of Semantics.v are not vacuous: Coq refutes each of these. *)

From ImpExc Require Import Semantics Notations.
Open Scope string_scope.

Definition x := Var Int Global "x".
Definition alone (p : procedure) := {| functions := []; procedures := [p] |}.
Definition start := State blank (fun _ => 0).

Ltac from_start claim :=
  intros (p & [= <-] & claim); specialize (claim tt start ltac:(repeat constructor)).

Ltac ends_badly :=
  let claim := fresh in
  from_start claim; destruct (claim 1%nat) as [ghost_fuel [unfinished|allowed]]; [discriminate|hnf in allowed].

Goal ~ partial (alone <{ MainProgram "main" () returns () requires [] ensures [x == 2] throws [] decreases [] do x ::= 1 end }>) "main".
Proof. ends_badly. now apply Forall_inv in allowed. Qed.

Goal ~ partial (alone <{ MainProgram "main" () returns () requires [] ensures [1 / x == 0] throws [] decreases [] do skip end }>) "main".
Proof. ends_badly. now apply Forall_inv in allowed. Qed.

Goal ~ partial (alone <{ MainProgram "main" () returns () requires [] ensures [] throws [] decreases [] do assert x > 0 end }>) "main".
Proof. now ends_badly. Qed.

Goal ~ partial (alone <{ MainProgram "main" () returns () requires [] ensures [] throws [] decreases [] do x ::= 1 / x end }>) "main".
Proof. ends_badly. now destruct allowed as [none%Exists_nil _]. Qed.

Lemma never_ends F ghosts before here s :
  exec F ghosts before here (While (Compute (Truth true)) [] [] Skip) s = Unfinished.
Proof. destruct here as [? fuel ?]. induction fuel; [reflexivity|assumption]. Qed.

Ltac loops := unfold run, invoke, landing, cases, look, change in *; cbn [is_lemma kind_of body] in *.

Goal ~ total (alone <{ MainProgram "main" () returns () requires [] ensures [] throws [] decreases [] do
  while true invariant [] decreases [] do skip end end }>) "main".
Proof. from_start claim. destruct claim as (fuel & ghost_fuel & allowed). loops. now rewrite never_ends in allowed. Qed.

Goal ~ partial (alone <{ MainProgram "main" () returns () requires [] ensures [] throws [] decreases [] do
  ghost while true invariant [] decreases [] do skip end end }>) "main".
Proof.
  from_start claim. destruct (claim 1%nat) as [ghost_fuel ends]. clear claim. cbv zeta in ends. loops.
  change (exec ?F ?g ?o ?h (Ghost ?c)) with (must_end (exec F g o g c)) in ends. unfold must_end in ends.
  rewrite never_ends in ends. now destruct ends.
Qed.

Definition f := Callee Int Int "f".
Definition n := Var Int Local "n".
Definition circular := {| functions := [<{ function "f" (n) requires [] decreases [] := f(n) }>]; procedures := [] |}.

Goal ~ well_defined circular "f".
Proof.
  assert (none : forall a r g args v, ~ Semantics.returns circular a r g args v).
  { induction 1 as [F a r g args v _ IH unfolded]. unfold unfolding, function_named in unfolded. simpl in unfolded.
    destruct (String.eqb _ _); [|discriminate]. simpl in unfolded. destruct (F _ _ _ _) eqn:inner; [eauto|discriminate]. }
  intros (g & [= <-] & defined). apply (defined 0); [constructor|]. unfold meaning, decide.
  destruct (ClassicalEpsilon.excluded_middle_informative _) as [[v []%none]|]. reflexivity.
Qed.
