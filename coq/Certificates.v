(** * What a certificate is built from

    Coq computes the conditions of each routine from the program in the
    statement. The certificate has proved the same conditions, written out. *)

From ImpExc Require Export Formulas.
From ImpExc Require Import Contracts Soundness.

(** In comparing the two, formulas are taken apart and not unfolded. *)
Strategy 100 [both either implies negation ite every some every_in some_in equal quotient remainder divides len get set
              fill Values.append Z.opp Z.add Z.sub Z.mul Z.gcd Z.ltb Z.leb].

(** The goal computes to the statement of [proof]. [Qed] checks that, so the tactic need not. *)
Ltac by_computation proof :=
  lazymatch goal with
  | |- procedure_conditions _ _ _ _ _ _ _ => exact_no_check (fun _ : store => proof)
  | _ => exact_no_check proof
  end.

Ltac by_definition recursive := apply (faithful_agrees _ _ recursive); repeat split.

Theorem certified prog I (ends : bool) c :
  agrees (meaning prog) I -> honoured prog I ends c ->
  (if procedure_named prog (subject c) then true else false) = true ->
  if ends then total prog (subject c) else partial prog (subject c).
Proof.
  intros agreement contract exist. apply honoured_has_proof in contract; [|assumption|now destruct (procedure_named _ _)].
  destruct ends; [now apply total_correctness|now apply partial_correctness].
Qed.
