// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentAttestations as Api} from "../interfaces/IAgentAttestations.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Edit, Edits} from "./Edit.sol";
import {Epochs} from "./Epochs.sol";
import {Hooks} from "./Hooks.sol";
import {Reviews} from "./Reviews.sol";
import {Scoring} from "./Scoring.sol";
import {Seat} from "./Seat.sol";
import {Agent, Dealings, NEVER, SEAT_COUNT, Standing, Store, Validator, Vote} from "./Store.sol";
import {Timeline} from "./Timeline.sol";
import {Validators} from "./Validators.sol";

/// @title Adding and withdrawing attestations
/// @dev Linked. The registry checks signatures before it calls here. In a pause, only here is it known what lowers trust.
library Attestations {
    uint8 private constant MAX_AUDIT_SCORE = 15;
    uint8 private constant MAX_REVIEW_SCORE = 5;
    uint8 private constant MAX_OTHER_SCORE = 10;
    uint8 private constant REVIEWER_MUST_EXCEED = 80;
    uint64 private constant DEFAULT_LIFE = 365 days;
    uint64 private constant MAX_LIFE = 3650 days;
    uint256 private constant LISTINGS_DROPPED = 8;

    struct Claim {
        string validatorDid;
        bytes32 validatorId;
        uint8 score;
        uint64 expiresAt;
        bytes32 evidenceHash;
        address actor;
        uint256 nonce;
    }

    function attest(
        string calldata agentDid,
        string calldata validatorDid,
        uint8 score,
        uint64 expiresAt,
        bytes32 evidenceHash,
        address actor,
        uint256 nonce
    ) external {
        Edit memory edit = Edits.open({agentDid: agentDid, mayBeEnded: false});
        bytes32 validatorId = keccak256(bytes(validatorDid));
        Claim memory claim = Claim(validatorDid, validatorId, score, expiresAt, evidenceHash, actor, nonce);
        Validator storage validator = Store.root().validators[validatorId];

        if (validator.serial == 0) {
            _review(edit, claim);
        } else {
            if (validator.account != actor) revert Api.NotAttester(validatorDid, actor);
            _validate(edit, claim, validator, false);
        }
    }

    function requestValidation(
        string calldata agentDid,
        string calldata validatorDid,
        bytes calldata attestationData
    ) external {
        // The hook runs between two whole writes, so it never sees one half done.
        Edits.openAsController(agentDid, msg.sender).save();
        Validator memory validator = Validators.listed(validatorDid);
        if (!validator.isHook) revert Api.NotAHook(validatorDid);
        uint8 score = Hooks.run(validator.account, agentDid, attestationData);

        Claim memory claim = Claim(
            validatorDid,
            keccak256(bytes(validatorDid)),
            score,
            0,
            keccak256(attestationData),
            validator.account,
            Epochs.UNSIGNED
        );
        _validate(Edits.open(agentDid), claim, validator, true);
    }

    function setConsent(string calldata agentDid, string calldata validatorDid, bool given) external {
        Edit memory edit = Edits.openAsController(agentDid, msg.sender);
        // Storing who gave it keeps one controller's consent from binding the next.
        Store.dealings(edit.agentId).consents[Validators.listed(validatorDid).serial] = given ? msg.sender : address(0);
        emit Api.ValidatorConsentChanged(edit.agentId, keccak256(bytes(validatorDid)), given);
        edit.save();
    }

    function revoke(string calldata agentDid, string calldata validatorDid, address actor, uint256 nonce) external {
        Edit memory edit = Edits.open(agentDid);
        bytes32 validatorId = keccak256(bytes(validatorDid));
        Validator memory validator = Store.root().validators[validatorId];
        bool isValidator = validator.account == actor;
        bool isReviewer = Store.agent(validatorId).controller == actor;
        if (!isValidator && !isReviewer) revert Api.NotAttester(validatorDid, actor);

        Claim memory claim = Claim(validatorDid, validatorId, 0, 0, 0, actor, nonce);
        bool withdrawn = isValidator && _revokeAsValidator(edit, claim, validator);
        if (!withdrawn && isReviewer) {
            Reviews.takeRevocation(edit.agentId, validatorId, actor, nonce);
            withdrawn = _withdrawReview(edit, validatorId);
        }
        if (withdrawn) return edit.commitAttestation("attestation revoked");
        // A dated one is of use even so, since the attestation that it follows may still be on its way.
        if (!Epochs.isDated(Epochs.keyOf(nonce))) revert Api.NoSuchAttestation(agentDid, validatorDid);
        if (edit.timeActed) edit.save();
    }

    /// @param isCurator Only the logs show who gave a review under version 1, so that takes the curator's word.
    function prune(string calldata agentDid, string calldata validatorDid, bool isCurator) external {
        Edit memory edit = Edits.open(agentDid);
        bytes32 validatorId = keccak256(bytes(validatorDid));
        Validator memory validator = Store.root().validators[validatorId];
        Vote memory rating = Store.dealings(edit.agentId).ratings[validatorId];
        Reviews.Found memory review = Reviews.find(edit.agentId, validatorId);

        if (rating.cast && rating.tenure != validator.serial) {
            _withdrawRating(edit, validatorId);
        } else if (
            review.stands &&
            (!Reviews.isSound(edit.agentId, validatorId, review) ||
                Reviews.isSuperseded(edit.agentId, validatorId, review) ||
                (review.isOfVersion1 && isCurator))
        ) {
            _withdrawReview(edit, validatorId);
        } else if (!_withdrawIfOwn(edit, validatorId, validator)) {
            if (rating.cast || review.stands) revert Api.AttesterStillListed(validatorDid);
            revert Api.NoSuchAttestation(agentDid, validatorDid);
        }
        edit.commitAttestation("attestation revoked");
    }

    /// @dev For a caller that has just become the agent's controller. Its gas is bounded, and `prune` takes the rest.
    function dropOwn(string calldata agentDid) external {
        bytes32[] storage listings = Store.root().listings[msg.sender];
        uint256 count = listings.length;
        for (uint256 i = count; i > 0 && i + LISTINGS_DROPPED > count; --i) {
            Edit memory edit = Edits.open(agentDid);
            bytes32 validatorId = listings[i - 1];
            if (_withdrawIfOwn(edit, validatorId, Store.root().validators[validatorId]))
                edit.commitAttestation("attestation revoked");
        }
    }

    /// @dev It gives the type as a number, since tools cannot read a library's ABI that has an enum in a struct.
    function find(
        string calldata agentDid,
        string calldata validatorDid
    ) external view returns (bool stands, uint8 attestationType, uint8 score, uint64 expiresAt) {
        (bytes32 agentId, bytes32 validatorId) = (keccak256(bytes(agentDid)), keccak256(bytes(validatorDid)));
        Validator memory validator = Store.root().validators[validatorId];
        uint8 kind = uint8(Validators.attestationType(validator));
        if (validator.serial != 0 && kind < SEAT_COUNT) {
            Seat seat = Store.agent(agentId).seats[kind];
            if (seat.validatorSerial() == validator.serial && seat.expiresAt() > block.timestamp)
                return (true, kind, seat.points(), seat.expiresAt());
        }
        Vote memory rating = Store.dealings(agentId).ratings[validatorId];
        if (rating.cast) return (true, uint8(Api.AttestationType.UserRating), rating.score, 0);
        Reviews.Found memory review = Reviews.find(agentId, validatorId);
        if (review.stands) return (true, uint8(Api.AttestationType.PeerReview), review.score, 0);
    }

    function pruneDuplicate(string calldata agentDid, string calldata reviewerDid, string calldata keptDid) external {
        Edit memory edit = Edits.open(agentDid);
        (bytes32 reviewerId, bytes32 keptId) = (keccak256(bytes(reviewerDid)), keccak256(bytes(keptDid)));
        Reviews.Found memory review = Reviews.find(edit.agentId, reviewerId);
        Reviews.Found memory kept = Reviews.find(edit.agentId, keptId);
        if (!review.stands) revert Api.NoSuchAttestation(agentDid, reviewerDid);
        if (
            reviewerId == keptId ||
            review.giver != kept.giver ||
            review.score > kept.score ||
            !Reviews.isSound(edit.agentId, keptId, kept)
        ) revert Api.AttesterStillListed(reviewerDid);
        _withdrawReview(edit, reviewerId);
        edit.commitAttestation("attestation revoked");
    }

    function _validate(Edit memory edit, Claim memory claim, Validator memory validator, bool consented) private {
        if (validator.account == Store.agent(edit.agentId).controller) revert Api.SelfAttestation(edit.agentDid);
        Api.AttestationType kind = Validators.attestationType(validator);
        _checkScore(claim.score, kind == Api.AttestationType.SafetyAudit ? MAX_AUDIT_SCORE : MAX_OTHER_SCORE);

        if (kind == Api.AttestationType.UserRating) _rate(edit, claim, validator.serial);
        else _takeSeat(edit, claim, kind, validator.serial, consented);
        _announce(edit, claim, kind);
    }

    function _review(Edit memory edit, Claim memory claim) private {
        address actor = claim.actor;
        Agent storage reviewer = Store.agent(claim.validatorId);
        if (reviewer.standing.registeredAt == 0) revert Api.UnknownValidator(claim.validatorDid);
        (address controller, uint32 operatorName) = (reviewer.controller, reviewer.operatorName);
        if (controller != actor) revert Api.NotAttester(claim.validatorDid, actor);
        Agent storage agent = Store.agent(edit.agentId);
        if (agent.controller == actor || agent.operatorName == operatorName) revert Api.SelfAttestation(edit.agentDid);
        _checkReviewer(reviewer, claim.validatorDid);
        _checkScore(claim.score, MAX_REVIEW_SCORE);
        if (claim.expiresAt != 0) revert Api.ExpiryOutOfRange(claim.expiresAt, 0, 0);
        uint8 oldScore = Reviews.put(edit, claim.validatorId, claim.score, claim.nonce);
        if (claim.score >= oldScore) _refuseInPause();
        _announce(edit, claim, Api.AttestationType.PeerReview);
    }

    function _checkReviewer(Agent storage reviewer, string memory reviewerDid) private view {
        Standing storage stored = reviewer.standing;
        bool mayReview =
            stored.state == Registry.AgentState.Active && !stored.revokedByController && !stored.revokedByReporter;
        // Unless a seat has ended, age alone has acted since its last write, and cannot have lowered its score.
        if (mayReview && stored.score > REVIEWER_MUST_EXCEED) {
            uint40 nextExpiry = stored.nextExpiry;
            if (nextExpiry == NEVER || (nextExpiry > block.timestamp && stored.removalsSeen == Store.root().removals))
                return;
        }
        Standing memory standing = stored;
        Timeline.advance(standing, reviewer);
        uint8 score = Scoring.scoreOf(standing);
        if (!mayReview || score <= REVIEWER_MUST_EXCEED)
            revert Api.ReviewerNotEligible(reviewerDid, score, REVIEWER_MUST_EXCEED);
    }

    function _takeSeat(
        Edit memory edit,
        Claim memory claim,
        Api.AttestationType kind,
        uint32 serial,
        bool consented
    ) private {
        uint64 time = uint64(block.timestamp);
        if (claim.expiresAt == 0) claim.expiresAt = time + DEFAULT_LIFE;
        if (claim.expiresAt <= time || claim.expiresAt > time + MAX_LIFE) {
            revert Api.ExpiryOutOfRange(claim.expiresAt, time + 1, time + MAX_LIFE);
        }
        Agent storage agent = Store.agent(edit.agentId);
        Dealings storage dealings = Store.dealings(edit.agentId);
        Seat old = agent.seats[uint8(kind)];
        uint32 holder = old.validatorSerial();
        if (holder != serial || claim.score >= old.points() || claim.expiresAt > old.expiresAt()) _refuseInPause();
        if (holder != 0 && holder != serial && !consented && dealings.consents[serial] != agent.controller) {
            revert Api.ReplacementNeedsConsent(edit.agentDid, kind);
        }
        bool lowers = holder == serial && (claim.score < old.points() || claim.expiresAt < old.expiresAt());
        Seat seat = old.stamped(_takeWord(edit, claim, old.stamp(), lowers));
        delete dealings.consents[serial];
        _setSeat(edit, kind, seat.taken(serial, uint40(claim.expiresAt), claim.score));
    }

    function _rate(Edit memory edit, Claim memory claim, uint32 serial) private {
        if (claim.expiresAt != 0) revert Api.ExpiryOutOfRange(claim.expiresAt, 0, 0);
        Vote memory old = Store.dealings(edit.agentId).ratings[claim.validatorId];
        uint16 stamp = _takeWord(edit, claim, old.stamp, claim.score < old.score);
        _setRating(edit, claim.validatorId, old, Vote({cast: true, score: claim.score, tenure: serial, stamp: stamp}));
    }

    function _takeWord(Edit memory edit, Claim memory claim, uint16 stamp, bool lowers) private returns (uint16) {
        return Epochs.takeWord(edit.agentId, claim.validatorId, claim.actor, claim.nonce, stamp, lowers);
    }

    function _revokeAsValidator(
        Edit memory edit,
        Claim memory claim,
        Validator memory validator
    ) private returns (bool) {
        Api.AttestationType kind = Validators.attestationType(validator);
        if (kind == Api.AttestationType.UserRating) {
            Vote storage rating = Store.dealings(edit.agentId).ratings[claim.validatorId];
            rating.stamp = _takeWord(edit, claim, rating.stamp, true);
        } else {
            Agent storage agent = Store.agent(edit.agentId);
            Seat seat = agent.seats[uint8(kind)];
            agent.seats[uint8(kind)] = seat.stamped(_takeWord(edit, claim, seat.stamp(), true));
        }
        return _withdrawAsValidator(edit, claim.validatorId, validator);
    }

    function _withdrawIfOwn(Edit memory edit, bytes32 validatorId, Validator memory validator) private returns (bool) {
        return
            validator.account == Store.agent(edit.agentId).controller &&
            _withdrawAsValidator(edit, validatorId, validator);
    }

    function _withdrawAsValidator(
        Edit memory edit,
        bytes32 validatorId,
        Validator memory validator
    ) private returns (bool) {
        Api.AttestationType kind = Validators.attestationType(validator);
        if (kind == Api.AttestationType.UserRating) return _withdrawRating(edit, validatorId);
        Seat seat = Store.agent(edit.agentId).seats[uint8(kind)];
        if (seat.validatorSerial() != validator.serial) return false;
        _setSeat(edit, kind, seat.emptied());
        emit Api.AttestationRevoked(edit.agentId, validatorId, kind);
        return true;
    }

    function _withdrawRating(Edit memory edit, bytes32 validatorId) private returns (bool) {
        Vote memory old = Store.dealings(edit.agentId).ratings[validatorId];
        if (!old.cast) return false;
        _setRating(edit, validatorId, old, Vote({cast: false, score: 0, tenure: 0, stamp: old.stamp}));
        emit Api.AttestationRevoked(edit.agentId, validatorId, Api.AttestationType.UserRating);
        return true;
    }

    function _withdrawReview(Edit memory edit, bytes32 reviewerId) private returns (bool stood) {
        (stood, ) = Reviews.remove(edit, reviewerId);
        if (stood) emit Api.AttestationRevoked(edit.agentId, reviewerId, Api.AttestationType.PeerReview);
    }

    function _setSeat(Edit memory edit, Api.AttestationType kind, Seat seat) private {
        Agent storage agent = Store.agent(edit.agentId);
        agent.seats[uint8(kind)] = seat;
        Timeline.recount(edit.standing, agent);
    }

    function _setRating(Edit memory edit, bytes32 validatorId, Vote memory old, Vote memory vote) private {
        Store.dealings(edit.agentId).ratings[validatorId] = vote;
        int24 change = _ratingPoints(vote) - _ratingPoints(old);
        // Withdrawing a bad rating raises trust.
        if (change > 0 || (change == 0 && vote.cast)) _refuseInPause();
        edit.standing.ratingPoints += change;
    }

    function _announce(Edit memory edit, Claim memory claim, Api.AttestationType kind) private {
        emit Api.AttestationAdded(
            edit.agentId,
            claim.validatorId,
            kind,
            claim.score,
            claim.expiresAt,
            claim.evidenceHash,
            claim.validatorDid
        );
        edit.commitAttestation("attestation");
    }

    function _refuseInPause() private view {
        if (Store.root().paused) revert Registry.EnforcedPause();
    }

    function _ratingPoints(Vote memory vote) private pure returns (int24) {
        return vote.cast ? int24(uint24(vote.score)) - Scoring.NEUTRAL_RATING : int24(0);
    }

    function _checkScore(uint8 score, uint8 maxScore) private pure {
        if (score > maxScore) revert Api.ScoreOutOfRange(score, maxScore);
    }
}
